/** Every request passes here before its body is read. */

import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { messageOf } from '../../base/errors.js';
import type { Role } from '../../base/roles.js';
import { type HttpSettings, isLoopback } from '../../plant/schema/http.js';
import { AccountStore } from '../../store/accounts.js';
import type { ApiContext } from '../common/context.js';
import { HttpError } from '../common/errors.js';
import { Gate } from './gate.js';

export type Access = 'public' | Role;

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The least role. By default `view` for GET and HEAD, and else `engineer`. A POST that only calculates says `view`. */
    access?: Access;
  }
}

const HEADERS = {
  'content-security-policy': [
    "default-src 'self'",
    "img-src 'self' blob: data:",
    "font-src 'self' data:",
    "frame-src 'self' blob:",
    "style-src 'self' 'unsafe-inline'",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'self'",
  ].join('; '),
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

export function accessOf(method: string, stated: Access | undefined): Access {
  return stated ?? (method === 'GET' || method === 'HEAD' ? 'view' : 'engineer');
}

/** Another site's page can point its own name at this machine (DNS rebinding), but it can't come under an address. */
function checkHost({ host, hosts }: HttpSettings, request: FastifyRequest): void {
  const name = /^(\[[\da-f:.]+\]|[\w.-]+?)\.?(:\d*)?$/.exec(request.headers.host?.toLowerCase() ?? '')?.[1] ?? '';
  if (isLoopback(name) || hosts.includes(name) || name === host.toLowerCase()) return;
  if (!isLoopback(host) && (isIP(name.replace(/^\[|\]$/g, '')) || name === hostname().toLowerCase())) return;
  throw new HttpError(403, `The Host "${name}" is not allowed. If it is yours, add it to "http.hosts".`);
}

/** Browsers say where a request comes from; other clients send neither header. */
function isCrossSite({ hosts }: HttpSettings, { headers, method }: FastifyRequest): boolean {
  const { origin, 'sec-fetch-site': site, 'sec-fetch-mode': mode } = headers;
  if (site !== undefined && site !== 'same-origin' && site !== 'none')
    return !(method === 'GET' && mode === 'navigate');
  if (origin === undefined) return false;
  if (!URL.canParse(origin)) return true;
  const from = new URL(origin);
  if (from.host === headers.host?.toLowerCase()) return false;
  // A proxy may have replaced the Host, or dropped its port.
  return !(hosts.includes(from.hostname) && (site === 'same-origin' || from.port === ''));
}

const accessTo = (request: FastifyRequest): Access =>
  request.is404 ? 'view' : accessOf(request.method, request.routeOptions.config.access);

export function addGuards(app: FastifyInstance, { plant: { http: settings }, store, log }: ApiContext): void {
  const gate = new Gate(settings, new AccountStore(store.db));
  app.decorate('gate', gate).decorateRequest('caller');
  app.addHook('onRequest', async (request, reply) => {
    reply.headers(HEADERS);
    checkHost(settings, request);
    if (isCrossSite(settings, request))
      throw new HttpError(403, "Cross-site requests are refused. Use the daemon's own page, or a client such as curl.");
    const access = accessTo(request);
    if (access !== 'public') request.caller = gate.admit(request, access);
  });
  // Here, so that no route can change something without a trace of who did.
  app.addHook('onSend', async (request, reply) => {
    const access = accessTo(request);
    if (access === 'public' || access === 'view' || reply.statusCode >= 400) return;
    const { name, via } = request.caller;
    const by = name ?? `${via === 'token' ? 'the token' : 'anyone'} (from ${request.ip})`;
    const what = `${request.method} ${request.url.replace(/(?<=[?&])token=[^&]*/g, '')}`;
    try {
      gate.accounts.audit({ atMs: Date.now(), by, what });
    } catch (error) {
      log.error({ by, what }, `A change was made, but the audit trail can't be written: ${messageOf(error)}`);
    }
  });
}
