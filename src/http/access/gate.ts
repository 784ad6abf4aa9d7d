/** Who is asking, and what that caller may do. */
import { createHash, timingSafeEqual } from 'node:crypto';
import { BlockList, isIPv6 } from 'node:net';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { covers, type Role } from '../../base/roles.js';
import type { HttpSettings } from '../../plant/schema/http.js';
import type { AccountStore } from '../../store/accounts.js';
import { HttpError } from '../common/errors.js';

export interface Caller {
  /** Known only for a person who has signed in, here or at the proxy. */
  name: string | null;
  role: Role | null;
  via: 'account' | 'proxy' | 'token' | null;
}

declare module 'fastify' {
  interface FastifyInstance {
    gate: Gate;
  }
  interface FastifyRequest {
    /** Set on all but public routes. */
    caller: Caller;
  }
}

const NAME = 'Say who does this: a name of up to 100 characters, on one line.';
export const personSchema = z
  .string({ error: NAME })
  .trim()
  .regex(/^[^\p{Cc}]{1,100}$/u, NAME);

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIPv6(address) ? 'ipv6' : 'ipv4');

export function bearerOf({ headers }: FastifyRequest): string | undefined {
  return /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
}

/** It reads the record at each request, so that a change of accounts holds at once. */
export class Gate {
  readonly accounts: AccountStore;
  readonly #settings: HttpSettings;
  readonly #proxies = new BlockList();
  #hadAccounts: boolean;

  constructor(settings: HttpSettings, accounts: AccountStore) {
    this.#settings = settings;
    this.accounts = accounts;
    this.#hadAccounts = !accounts.isEmpty();
    for (const range of settings.proxy?.addresses ?? []) {
      const [address = '', prefix = isIPv6(address) ? 128 : 32] = range.split('/');
      this.#proxies.addSubnet(address, Number(prefix), familyOf(address));
    }
  }

  get hasAccounts(): boolean {
    try {
      this.#hadAccounts = !this.accounts.isEmpty();
    } catch {
      // Readiness must still be able to say that the record is damaged.
    }
    return this.#hadAccounts;
  }

  /** Whether no one at all can make changes. */
  get isReadOnly(): boolean {
    return this.#settings.anonymous && !this.#knowsPeople && this.#settings.token === undefined;
  }

  callerOf(request: FastifyRequest): Caller {
    const { token, anonymous } = this.#settings;
    const bearer = bearerOf(request);
    if (bearer && token && timingSafeEqual(digest(bearer), digest(token)))
      return { name: null, role: 'engineer', via: 'token' };
    const account = bearer && this.accounts.ofSession(bearer, Date.now());
    if (account) return { name: account.name, role: account.role, via: 'account' };
    const anyone = anonymous ? 'view' : null;
    const name = this.#nameFromProxy(request);
    if (name !== undefined) {
      const known = this.accounts.get(name);
      return { name: known?.name ?? name, role: known?.role ?? this.#settings.proxy?.role ?? anyone, via: 'proxy' };
    }
    // The plant file allows a daemon without any of these only on loopback.
    const isOpen = !anonymous && token === undefined && !this.#knowsPeople;
    return { name: null, role: isOpen ? 'engineer' : anyone, via: null };
  }

  /** Returns the caller, or throws the refusal. */
  admit(request: FastifyRequest, needed: Role): Caller {
    const caller = this.callerOf(request);
    if (covers(caller.role, needed)) return caller;
    if (caller.name === null) throw this.#refusalOfStranger(request);
    const has = caller.role === null ? 'no account' : `the role "${caller.role}"`;
    throw new HttpError(403, `This needs the role "${needed}", and ${caller.name} has ${has}. See "steamloss user".`);
  }

  /** The name to record for an action. Only a caller whose name isn't known is asked for one, and can't pass for an account. */
  signature({ name }: Caller, typed: string | undefined): string {
    if (name !== null) return name;
    if (typed === undefined) throw new HttpError(400, `by: ${NAME}`);
    return this.accounts.get(typed) ? `${typed} (not signed in)` : typed;
  }

  get #knowsPeople(): boolean {
    return this.#settings.accounts || this.#settings.proxy !== undefined || this.hasAccounts;
  }

  /** By the connection's own address, which no header can change. */
  #nameFromProxy({ headers, socket }: FastifyRequest): string | undefined {
    const given = headers[this.#settings.proxy?.header.toLowerCase() ?? ''];
    const address = socket.remoteAddress;
    if (typeof given !== 'string' || !address || !this.#proxies.check(address, familyOf(address))) return undefined;
    // Node.js reads a header as Latin-1, and proxies send names in UTF-8.
    const text = Buffer.from(given, 'latin1').toString();
    return personSchema.safeParse(text.includes('\ufffd') ? given : text).data;
  }

  #refusalOfStranger({ headers }: FastifyRequest): HttpError {
    const { token, proxy, accounts } = this.#settings;
    if (this.hasAccounts) {
      const problem = headers.authorization ? 'The session has ended, or the token is wrong.' : 'This needs a name.';
      return new HttpError(401, `${problem} Sign in on the page, or with POST /api/v1/session.`);
    }
    if (token !== undefined) {
      const problem = headers.authorization ? 'The token is wrong.' : 'This needs the token.';
      return new HttpError(401, `${problem} Send the value of "http.token" as "Authorization: Bearer TOKEN".`);
    }
    if (proxy) return new HttpError(403, `This needs a name, in ${proxy.header} from one of "http.proxy.addresses".`);
    if (accounts) return new HttpError(403, 'There is no account yet. Make one with "steamloss user add".');
    return new HttpError(
      403,
      'This daemon is for viewing only. To allow changes, set "http.token" in the plant file, or make an account with "steamloss user add".',
    );
  }
}
