/** What the three kinds of channel share: the login, the certificate authority, and errors that are safe to show. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { messageOf } from '../../errors.js';
import type { Plant } from '../../plant/plant.js';
import type { Channel } from '../../plant/schema/notifications.js';

/** How long a server may stay silent. */
export const PATIENCE_MS = 20_000;
const LONGEST_REASON = 300;
/** Shorter parts of an address, such as `/hook`, are no secrets, and hiding them would garble the text. */
const SHORTEST_TOKEN = 8;

/** The server will never take this message, as opposed to not now. Sending it again is no use. */
export class Refused extends Error {
  override readonly name: string = 'Refused';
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

export function basicCredentials({ username, password }: Login): string {
  return Buffer.from(`${username}:${password}`).toString('base64');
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

export function authorityOf(plant: Pick<Plant, 'folder'>, { ca }: Channel): Buffer | undefined {
  try {
    return ca === undefined ? undefined : readFileSync(resolve(plant.folder, ca));
  } catch (error) {
    throw new Error(`the file named by "ca" can't be read (${messageOf(error)})`);
  }
}

function secretsOf(channel: Channel): string[] {
  const url = new URL(channel.url);
  const login = loginOf(channel);
  const headers = channel.type === 'webhook' ? Object.values(channel.headers) : [];
  const tokens = [...url.pathname.split('/'), ...url.search.split(/[?&=]/), ...headers.flatMap((v) => v.split(' '))];
  const base64 = (text: string): string => Buffer.from(text).toString('base64');
  const passwords = login?.password
    ? [
        login.password,
        encodeURIComponent(login.password),
        basicCredentials(login),
        base64(login.password),
        base64(`\0${login.username}\0${login.password}`),
      ]
    : [];
  const long = tokens.filter((token) => token.length >= SHORTEST_TOKEN);
  return [...passwords, ...long, ...long.map((token) => percentDecoded(token))].sort((a, b) => b.length - a.length);
}

/** The error as one short line. A server's reply may echo what it was sent, so the channel's secrets are taken out. */
export function safeError(channel: Channel, error: unknown): Error {
  // When every address of a host fails, the reasons are in a list and the message is empty.
  const reason = messageOf(error instanceof AggregateError ? error.errors[0] : error);
  const hidden = secretsOf(channel).reduce((text, secret) => text.replaceAll(secret, '***'), reason);
  const line = hidden.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, LONGEST_REASON);
  const message = `${serverOf(channel)}: ${line.replace(/[. ]+$/, '').trim()}`;
  return error instanceof Refused ? new Refused(message) : new Error(message);
}
