/** Opens a session on a trusted server, or says why it can't. */
import { X509Certificate } from 'node:crypto';
import { resolve } from 'node:path';
import { format, stripVTControlCharacters } from 'node:util';
import {
  type ClientSession,
  type EndpointDescription,
  MessageSecurityMode,
  OPCUAClient,
  type OPCUAClientOptions,
  setErrorLogger,
  setWarningLogger,
  type UserIdentityInfo,
  UserTokenType,
} from 'node-opcua-client';
import { InMemoryCertificateKeyPairProvider } from 'node-opcua-common';
import { InputError, messageOf } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import { type KeyPair, keyPem, readKeyPair } from '../../plant/credentials.js';
import type { OpcuaConnection } from '../../plant/schema/connections.js';
import { unlessAborted } from '../common/reconnect.js';
import type { Access } from '../common/source.js';
import { shownAddress } from '../common/wording.js';
import { ownCertificatePath, ownIdentity } from './identity.js';
import { applicationUriOf, fingerprintOf, subjectOf, TrustStore, trustCommand } from './trust-store.js';

const REQUEST_TIMEOUT_MS = 15_000;
const GOODBYE_MS = 1000;
/** Best first. */
const SOUND_POLICIES = ['Aes256_Sha256_RsaPss', 'Aes128_Sha256_RsaOaep', 'Basic256Sha256'];
const MODES = {
  none: MessageSecurityMode.None,
  sign: MessageSecurityMode.Sign,
  'sign-and-encrypt': MessageSecurityMode.SignAndEncrypt,
};

/** An error whose message already says what to do. */
class Explained extends Error {}

// The library prints warnings on standard output, where our results go. The first comes just after it has loaded.
let libraryLog: Log | undefined;
for (const setLogger of [setWarningLogger, setErrorLogger])
  setLogger((_context, ...parts) => libraryLog?.debug(stripVTControlCharacters(format(...parts))));

function policyName({ securityPolicyUri }: EndpointDescription): string {
  return securityPolicyUri?.split('#')[1] ?? '';
}

function chooseEndpoint(
  { security, securityPolicy }: OpcuaConnection,
  offered: EndpointDescription[],
): EndpointDescription {
  const policies = security === 'none' ? ['None'] : securityPolicy ? [securityPolicy] : SOUND_POLICIES;
  const [chosen] = policies.flatMap((policy) =>
    offered.filter((each) => each.securityMode === MODES[security] && policyName(each) === policy),
  );
  if (chosen) return chosen;
  const offers = offered.map((each) => {
    const mode = Object.entries(MODES).find(([, value]) => value === each.securityMode)?.[0];
    return mode === 'none' ? mode : `${mode} with ${policyName(each)}`;
  });
  throw new Explained(
    `the server doesn't offer security "${security}" with ${policies.join(' or ')}. It offers: ${[...new Set(offers)].join('; ')}. Enable it there, or change "security" or "securityPolicy".`,
  );
}

function userOf(connection: OpcuaConnection, folder: string): UserIdentityInfo {
  const { username, password = '', userCertificate, userKey } = connection;
  if (username !== undefined) return { type: UserTokenType.UserName, userName: username, password };
  if (!userCertificate || !userKey) return { type: UserTokenType.Anonymous };
  const { chain, key } = readKeyPair(folder, userCertificate, userKey);
  return { type: UserTokenType.Certificate, certificateData: chain[0].raw, privateKey: keyPem(key) };
}

/** One connection to a server. Whoever makes one must close it, even if `open` failed. */
export class ServerLink {
  /** Aborted, with the reason, when the link breaks or the caller's signal is aborted. */
  readonly signal: AbortSignal;
  readonly #connection: OpcuaConnection;
  readonly #access: Access;
  readonly #ended = new AbortController();
  readonly #release: () => void;
  readonly #clients: OPCUAClient[] = [];

  constructor(connection: OpcuaConnection, access: Access, stopping: AbortSignal) {
    this.#connection = connection;
    this.#access = access;
    this.signal = this.#ended.signal;
    const stop = (): void => this.fail(stopping.reason);
    stopping.addEventListener('abort', stop);
    this.#release = () => stopping.removeEventListener('abort', stop);
    libraryLog = access.log;
  }

  fail(reason: unknown): void {
    this.#ended.abort(reason);
  }

  /** The certificate that the server shows for the configured security. */
  async serverCertificate(): Promise<X509Certificate> {
    return new X509Certificate((await this.#discover(await this.#identity())).serverCertificate);
  }

  async open(): Promise<ClientSession> {
    const { security, username } = this.#connection;
    const { plant, log } = this.#access;
    const user = userOf(this.#connection, plant.folder);
    const identity = await this.#identity();
    const options = security === 'none' ? {} : this.#secured(await this.#discover(identity));
    const client = await this.#connect(identity, options);
    client.on('close', () => this.fail(new Error('the connection was closed')));
    const session = await unlessAborted(client.createSession(user), this.signal);
    if (security === 'none' && username !== undefined)
      log.warn('With "security: none", the password may be read on the network. Use sign-and-encrypt.');
    return session;
  }

  /** Says goodbye where it can, so that a small server doesn't run out of sessions. */
  async close(): Promise<void> {
    this.#release();
    this.fail(new Error('the connection was closed'));
    const closing = Promise.allSettled(this.#clients.map((client) => client.disconnect()));
    await Promise.race([closing, new Promise((done) => setTimeout(done, GOODBYE_MS).unref())]);
  }

  /** The error as a sentence that says what to check. */
  explain(error: unknown): Error {
    if (error instanceof InputError) return error;
    const address = shownAddress(this.#connection.endpoint);
    if (error instanceof Explained) return new Error(`${address}: ${error.message}`);
    const text = stripVTControlCharacters(messageOf(error));
    const cause =
      /\bBad[A-Z]\w+|\bE[A-Z_]{6,}\b(?<!USERNAME)/.exec(text)?.[0] ?? text.replace(/\s+/g, ' ').slice(0, 200);
    return new Error(`${address}: ${cause.replace(/[ .]+$/, '')}. ${this.#remedy(text)}`);
  }

  #remedy(text: string): string {
    const { certificate, security } = this.#connection;
    const { plant, dataFolder } = this.#access;
    if (/BadUserAccess|BadIdentity|BadUserSignature|token policy/i.test(text))
      return 'The server refuses the login. Check "username" and "password", or "userCertificate".';
    if (/BadTcpEndpointUrlInvalid|BadServerUriInvalid/.test(text))
      return 'The server wants to be called by its own name. Write that name in "endpoint".';
    if (/clock stepped/.test(text)) return 'Connecting afresh.';
    if (/BadTooManySessions/.test(text))
      return 'The server has no session to spare. Close another client, or raise its limit.';
    if (
      security !== 'none' &&
      this.#clients.length > 1 &&
      /BadSecurityChecks|BadCertificate|rejected by server/.test(text)
    ) {
      const path = certificate ? resolve(plant.folder, certificate) : ownCertificatePath(dataFolder);
      return `The server may not trust us yet. Have its administrator accept ${path}.`;
    }
    return 'Check the address, the network and that the server runs.';
  }

  #identity(): Promise<KeyPair> | KeyPair {
    const { certificate, key } = this.#connection;
    return certificate && key
      ? readKeyPair(this.#access.plant.folder, certificate, key)
      : ownIdentity(this.#access.dataFolder);
  }

  async #discover(identity: KeyPair): Promise<EndpointDescription> {
    const client = await this.#connect(identity, {});
    const offered = await unlessAborted(client.getEndpoints(), this.signal);
    await unlessAborted(client.disconnect(), this.signal);
    return chooseEndpoint(this.#connection, offered);
  }

  /** The channel is opened against the certificate that was checked here, so only the holder of its key can answer. */
  #secured({ serverCertificate, securityMode, securityPolicyUri }: EndpointDescription): OPCUAClientOptions {
    const certificate = new X509Certificate(serverCertificate);
    const store = new TrustStore(this.#access.dataFolder);
    if (!store.isTrusted(certificate)) {
      store.put(certificate, 'rejected');
      throw new Explained(
        `the server's certificate (${subjectOf(certificate)}) is not trusted. If its SHA-256 fingerprint matches the one on the server, run: ${trustCommand(fingerprintOf(certificate), this.#access.dataFolder)}`,
      );
    }
    if (Date.parse(certificate.validTo) < Date.now())
      this.#access.log.warn(
        `The server's certificate expired on ${certificate.validTo}. Have it renewed, and trust the new one.`,
      );
    return { serverCertificate: certificate.raw, securityMode, securityPolicy: securityPolicyUri ?? undefined };
  }

  async #connect({ chain, key }: KeyPair, options: OPCUAClientOptions): Promise<OPCUAClient> {
    this.signal.throwIfAborted();
    const client = OPCUAClient.create({
      applicationName: 'steamloss',
      clientName: 'steamloss',
      applicationUri: applicationUriOf(chain[0]),
      certificateKeyPairProvider: new InMemoryCertificateKeyPairProvider(
        chain.map(({ raw }) => raw),
        { hidden: key },
      ),
      connectionStrategy: { maxRetry: 0 },
      // Behind NAT or in a container, a server advertises a name that we can't dial.
      endpointMustExist: false,
      requestedSessionTimeout: 60_000,
      defaultTransactionTimeout: REQUEST_TIMEOUT_MS,
      ...options,
    });
    this.#clients.push(client);
    const deadline = setTimeout(() => this.fail(new Error('no answer')), REQUEST_TIMEOUT_MS);
    await unlessAborted(client.connect(this.#connection.endpoint), this.signal).finally(() => clearTimeout(deadline));
    return client;
  }
}

/** Runs some work over a link of its own. Its errors say what to check. */
export async function withLink<Result>(
  connection: OpcuaConnection,
  access: Access,
  work: (link: ServerLink) => Promise<Result>,
  stopping: AbortSignal = new AbortController().signal,
): Promise<Result> {
  const link = new ServerLink(connection, access, stopping);
  try {
    return await unlessAborted(work(link), link.signal);
  } catch (error) {
    throw link.explain(link.signal.reason ?? error);
  } finally {
    await link.close();
  }
}
