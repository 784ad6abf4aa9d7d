import { z } from 'zod';
import { ROLES } from '../../base/roles.js';
import { LONGEST_SECRET, matchesSecret } from '../../base/secret.js';
import { DAY_MS, HOUR_MS, iso, MINUTE_MS, SECOND_MS } from '../../base/time.js';
import { Attempts } from '../access/attempts.js';
import { bearerOf } from '../access/gate.js';
import type { Api } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { HttpError } from '../common/errors.js';
import { time } from '../common/records.js';

const SHIFT_MS = 12 * HOUR_MS;
const LASTING_MS = 30 * DAY_MS;

const sessionSchema = z.object({
  name: z.string().nullable(),
  role: z.enum(ROLES).nullable().describe('Null for a caller who may not even view.'),
  via: z.enum(['account', 'proxy', 'token']).nullable(),
  hasAccounts: z.boolean(),
  hasToken: z.boolean(),
});

export type SessionReply = z.output<typeof sessionSchema>;

const signInSchema = z.strictObject({
  name: z.string().max(200),
  secret: z.string().max(LONGEST_SECRET),
  lasting: z.boolean().optional().describe('For 30 days instead of 12 hours.'),
});

const signedInSchema = z.object({
  name: z.string(),
  role: z.enum(ROLES),
  token: z.string().describe('Send it as `Authorization: Bearer TOKEN`.'),
  until: time,
});

export function sessionRoutes(api: Api, { plant, log }: ApiContext): void {
  const { gate } = api;
  const attempts = new Attempts();
  const config = { access: 'public' } as const;
  const tags = ['access'];

  api.get(
    '/session',
    {
      config,
      schema: { summary: 'Who the caller is, and how one can sign in', tags, response: { 200: sessionSchema } },
    },
    (request) => ({
      ...gate.callerOf(request),
      hasAccounts: gate.hasAccounts,
      hasToken: plant.http.token !== undefined,
    }),
  );

  api.post(
    '/session',
    { config, schema: { summary: 'Sign in', tags, body: signInSchema, response: { 200: signedInSchema } } },
    async ({ body: { name, secret, lasting }, ip: address }, reply) => {
      const waitMs = attempts.begin(name, address, performance.now());
      if (waitMs > 0) {
        reply.header('retry-after', Math.ceil(waitMs / SECOND_MS));
        throw new HttpError(429, `Too many sign-ins have failed. Try again in ${Math.ceil(waitMs / MINUTE_MS)} min.`);
      }
      const hash = gate.accounts.get(name)?.secretHash ?? null;
      const matches = await matchesSecret(secret, hash);
      // The account may have changed while the hash was worked out.
      const account = gate.accounts.get(name);
      if (!matches || account?.secretHash !== hash) {
        // What was typed as an unknown name may be a secret.
        log.warn({ name: account?.name, address }, 'A sign-in failed');
        throw new HttpError(401, 'The name or the secret is wrong.');
      }
      attempts.succeeded(name, address);
      log.info({ name: account.name, address }, 'A person signed in');
      const endMs = Date.now() + (lasting ? LASTING_MS : SHIFT_MS);
      const token = gate.accounts.startSession(account.name, Date.now(), endMs);
      return { name: account.name, role: account.role, token, until: iso(endMs) };
    },
  );

  api.delete('/session', { config, schema: { summary: 'Sign out', tags } }, (request, reply) => {
    const bearer = bearerOf(request);
    if (bearer && gate.callerOf(request).via === 'account') gate.accounts.endSession(bearer);
    return reply.code(204).send();
  });
}
