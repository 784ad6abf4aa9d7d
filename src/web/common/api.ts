/** The client of /api/v1. It sends the token, a session's or the plant's, and asks for one when the daemon does. */
import { recall, remember } from './settings.js';
import { SharedValue } from './shared-value.js';

export const NO_ANSWER = 'The daemon does not answer.';

export const SESSION = '/session';
const SIGN_OUT_MS = 3000;

export class ApiError extends Error {
  /** 0 when the daemon did not answer. */
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export interface TokenQuestion {
  /** Whether a token was sent and refused. */
  wrong: boolean;
  answer(token: string | null, lasting?: boolean): void;
}

export const token = new SharedValue<string | null>(recall('token'));
export const tokenQuestion = new SharedValue<TokenQuestion | null>(null);
let asking: Promise<boolean> | undefined;

function setToken(value: string | null, lasting = false): void {
  remember('token', value, lasting);
  token.set(value);
}

/** Requests that are refused together share one question. Settles with whether it was answered. */
export function askForToken(wrong: boolean): Promise<boolean> {
  asking ??= new Promise((resolve) => {
    const answer = (value: string | null, lasting?: boolean): void => {
      setToken(value, lasting);
      asking = undefined;
      tokenQuestion.set(null);
      resolve(value !== null);
    };
    tokenQuestion.set({ wrong, answer });
  });
  return asking;
}

async function request(path: string, init: RequestInit = {}, timeoutMs?: number): Promise<Response> {
  for (;;) {
    const sent = token.value;
    const headers = new Headers(init.headers);
    if (sent !== null) headers.set('authorization', `Bearer ${sent}`);
    const signal = timeoutMs ? AbortSignal.timeout(timeoutMs) : undefined;
    const response = await fetch(`api/v1${path}`, { ...init, headers, signal }).catch(() => {
      throw new ApiError(0, NO_ANSWER);
    });
    if (response.ok) return response;
    if (response.status === 401 && path !== SESSION && (token.value !== sent || (await askForToken(sent !== null))))
      continue;
    const refusal = (await response.json().catch(() => ({}))) as { message?: string };
    throw new ApiError(response.status, refusal.message ?? `The server answered with status ${response.status}.`);
  }
}

async function replyOf<Reply>(response: Response): Promise<Reply> {
  return (response.status === 204 ? undefined : await response.json()) as Reply;
}

export type Query = Record<string, string | number | boolean | null | undefined>;

/** `apiPath(['lines', id, 'trend'], { from })`, with everything escaped. Empty parameters are left out. */
export function apiPath(parts: readonly string[], query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== '');
  const search = new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString();
  return `/${parts.map(encodeURIComponent).join('/')}${search && `?${search}`}`;
}

/** Paths start below /api/v1, as in `/site`. */
export async function getJson<Reply>(path: string, timeoutMs?: number): Promise<Reply> {
  return replyOf(await request(path, {}, timeoutMs));
}

export async function sendJson<Reply>(path: string, body?: unknown, method = 'POST'): Promise<Reply> {
  const content = { headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  return replyOf(await request(path, { method, ...(body !== undefined && content) }));
}

/** Returns the session's token. */
export async function signIn(name: string, secret: string, lasting: boolean): Promise<string> {
  return (await sendJson<{ token: string }>(SESSION, { name, secret, lasting })).token;
}

/** The browser forgets the token even if the daemon can't be told. The reload leaves nothing on the screen. */
export async function signOut(): Promise<void> {
  await request(SESSION, { method: 'DELETE' }, SIGN_OUT_MS).catch(() => undefined);
  remember('token', null);
  location.reload();
}

const uploading = (file: Blob): RequestInit => ({
  method: 'POST',
  headers: { 'content-type': 'application/octet-stream' },
  body: file,
});

/** Posts a file's bytes. Its name and any options go in the path's query. */
export async function upload<Reply>(path: string, file: Blob): Promise<Reply> {
  return replyOf(await request(path, uploading(file)));
}

/** A picture or document from the API; with a file, the reply to uploading it. */
export async function getBlob(path: string, file?: Blob): Promise<Blob> {
  return (await request(path, file && uploading(file))).blob();
}

export function saveBlob(blob: Blob, name: string): void {
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Saves a reply under the name that the daemon gives it. A plain link could not carry the token. */
export async function download(path: string): Promise<void> {
  const response = await request(path);
  const disposition = response.headers.get('content-disposition') ?? '';
  const name = /filename\*=UTF-8''([^;]+)/.exec(disposition) ?? /filename="([^"]+)"/.exec(disposition);
  saveBlob(await response.blob(), decodeURIComponent(name?.[1] ?? 'steamloss'));
}
