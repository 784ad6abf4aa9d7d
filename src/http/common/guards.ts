/** Who may ask for what. Every request passes here before its body is read. */
import { createHash, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { type HttpSettings, isLoopback } from '../../plant/schema/http.js';
import { HttpError } from './errors.js';

export type Access = 'public' | 'view' | 'change';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** By default, GET and HEAD view and other methods change. A POST that only calculates says `view`. */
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

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

export function accessOf(method: string, stated: Access | undefined): Access {
  return stated ?? (method === 'GET' || method === 'HEAD' ? 'view' : 'change');
}

function carriesToken({ token }: HttpSettings, request: FastifyRequest): boolean {
  const given = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
  return token !== undefined && given !== undefined && timingSafeEqual(digest(given), digest(token));
}

/** The plant file lets both `token` and `anonymous` be left out only on loopback. */
export function permits(settings: HttpSettings, request: FastifyRequest, access: Access): boolean {
  if (access === 'public' || (settings.token === undefined && !settings.anonymous)) return true;
  return (access === 'view' && settings.anonymous) || carriesToken(settings, request);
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

function refusal({ token }: HttpSettings, request: FastifyRequest): HttpError {
  if (token === undefined)
    return new HttpError(403, 'This daemon is for viewing only. To allow changes, set "http.token" in the plant file.');
  const problem = request.headers.authorization ? 'The token is wrong.' : 'This needs the token.';
  return new HttpError(401, `${problem} Send the value of "http.token" as "Authorization: Bearer TOKEN".`);
}

export function addGuards(app: FastifyInstance, settings: HttpSettings): void {
  app.addHook('onRequest', async (request, reply) => {
    reply.headers(HEADERS);
    checkHost(settings, request);
    if (isCrossSite(settings, request))
      throw new HttpError(403, "Cross-site requests are refused. Use the daemon's own page, or a client such as curl.");
    const access = request.is404 ? 'view' : accessOf(request.method, request.routeOptions.config.access);
    if (!permits(settings, request, access)) throw refusal(settings, request);
  });
}
