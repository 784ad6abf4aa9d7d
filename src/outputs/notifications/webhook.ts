import { request as httpRequest, type IncomingMessage, STATUS_CODES } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { Notice } from '../../pipeline/notices/notice.js';
import { tlsOptions } from '../../plant/credentials.js';
import type { Plant } from '../../plant/plant.js';
import type { WebhookChannel } from '../../plant/schema/notifications.js';
import { retryAfterMs } from '../common/retry-after.js';
import { Busy, loginOf, Refused } from './endpoint.js';
import { FORMATS } from './formats.js';

/** These are about the message. Others, such as 401 and 404, are about the channel, and pass when it is mended. */
const REFUSED = [400, 409, 413, 415, 422];

/** The reply's body and its own status text are left out, because they may echo the address or a token. */
function problemWith({ statusCode = 0, headers }: IncomingMessage): Error | undefined {
  if (statusCode >= 200 && statusCode < 300) return undefined;
  const answer = `it answered ${statusCode} ${STATUS_CODES[statusCode] ?? ''}`;
  if (statusCode < 400) return new Error(`${answer}. Redirects are not followed: write the final address as "url"`);
  if (REFUSED.includes(statusCode)) return new Refused(answer);
  const waitMs = retryAfterMs(headers['retry-after']);
  return waitMs > 0 ? new Busy(answer, waitMs) : new Error(answer);
}

export function postNotice(plant: Plant, channel: WebhookChannel, notice: Notice, signal: AbortSignal): Promise<void> {
  const url = Object.assign(new URL(channel.url), { username: '', password: '' });
  const login = loginOf(channel);
  const { contentType, content } = FORMATS[channel.format](notice);
  const options = {
    method: 'POST',
    headers: {
      'content-type': contentType,
      'user-agent': 'steamloss',
      'idempotency-key': notice.id,
      ...channel.headers,
    },
    auth: login && `${login.username}:${login.password}`,
    ...tlsOptions(plant.folder, channel),
    agent: false,
    signal,
  };
  return new Promise((resolve, reject) => {
    (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options, (reply) => {
      const problem = problemWith(reply);
      reply.destroy();
      if (problem) reject(problem);
      else resolve();
    })
      .on('error', reject)
      .end(content);
  });
}
