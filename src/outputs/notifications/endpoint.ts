/** What the three kinds of channel share: the login, the certificates, and errors that are safe to show. */
import { unescape as percentDecoded } from 'node:querystring';
import { messageOf } from '../../base/errors.js';
import type { Channel } from '../../plant/schema/notifications.js';

/** How long a server may stay silent. */
export const PATIENCE_MS = 20_000;
const LONGEST_REASON = 300;

/** The server will never take this message, as opposed to not now. Sending it again is no use. */
export class Refused extends Error {
  override readonly name: string = 'Refused';
}

/** The server has said when to come back. */
export class Busy extends Error {
  override readonly name: string = 'Busy';
  readonly waitMs: number;

  constructor(message: string, waitMs: number) {
    super(message);
    this.waitMs = waitMs;
  }
}

export interface Login {
  username: string;
  password: string;
}

/** From the channel's keys, or else from its address. */
export function loginOf(channel: Channel): Login | undefined {
  const url = new URL(channel.url);
  const username = channel.username ?? percentDecoded(url.username);
  const password = channel.password ?? percentDecoded(url.password);
  return username || password ? { username, password } : undefined;
}

/** Without the brackets of an IPv6 address. */
export function hostnameOf(channel: Channel): string {
  return new URL(channel.url).hostname.replace(/^\[|\]$/g, '');
}

/** The server alone. A webhook's path or query often is its secret. */
export function serverOf(channel: Channel): string {
  const { protocol, host } = new URL(channel.url);
  return `${protocol}//${host}`;
}

/** The password as it was written, and as SMTP's AUTH PLAIN and AUTH LOGIN send it. */
function secretsOf(channel: Channel): string[] {
  const { username, password } = loginOf(channel) ?? {};
  if (!password) return [];
  const base64 = (text: string): string => Buffer.from(text).toString('base64');
  return [base64(`\0${username}\0${password}`), base64(password), password];
}

/** The error as one short line. A server's reply may echo what it was sent, so the channel's secrets are taken out. */
export function safeError(channel: Channel, error: unknown): Error {
  // When every address of a host fails, the reasons are in a list and the message is empty.
  const reason = messageOf(error instanceof AggregateError ? error.errors[0] : error);
  const hidden = secretsOf(channel).reduce((text, secret) => text.replaceAll(secret, '***'), reason);
  const line = hidden.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, LONGEST_REASON);
  const message = `${serverOf(channel)}: ${line.replace(/[. ]+$/, '').trim()}`;
  if (error instanceof Busy) return new Busy(message, error.waitMs);
  return error instanceof Refused ? new Refused(message) : new Error(message);
}
