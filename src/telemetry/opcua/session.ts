/** Opens a session on a trusted server, or says why it can't. */
import { X509Certificate } from 'node:crypto';
import { resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { type ClientSession, type EndpointDescription, OPCUAClient, type OPCUAClientOptions } from 'node-opcua-client';
import { InMemoryCertificateKeyPairProvider } from 'node-opcua-common';
import { InputError, messageOf } from '../../base/errors.js';
import { remedyFor } from '../../base/remedies.js';
import { type KeyPair, readKeyPair } from '../../plant/credentials.js';
import type { OpcuaConnection } from '../../plant/schema/connections.js';
import { unlessAborted } from '../common/reconnect.js';
import type { Access } from '../common/source.js';
import { shownAddress } from '../common/wording.js';
import { objectionOfCa } from './authority.js';
import { ownCertificatePath, ownIdentity } from './identity.js';
import { logLibraryTo } from './library-log.js';
import { canDecryptPkcs1, chooseEndpoint, Explained, SERVER_REMEDIES, userOf } from './security.js';
import { applicationUriOf, fingerprintOf, subjectOf, TrustStore, trustCommand } from './trust-store.js';

const REQUEST_TIMEOUT_MS = 15_000;
const GOODBYE_MS = 1000;

/** One connection to a server. Whoever makes one must close it, even if `open` failed. */
export class ServerLink {
  /** Aborted, with the reason, when the link breaks or the caller's signal is aborted. */
  readonly signal: AbortSignal;
  readonly endpoint: string;
  readonly #connection: OpcuaConnection;
  readonly #access: Access;
  readonly #ended = new AbortController();
  readonly #release: () => void;
  #hasSession = false;
  readonly #clients: OPCUAClient[] = [];

  constructor(endpoint: string, connection: OpcuaConnection, access: Access, stopping: AbortSignal) {
    this.endpoint = endpoint;
    this.#connection = connection;
    this.#access = access;
    this.signal = this.#ended.signal;
    const stop = (): void => this.fail(stopping.reason);
    stopping.addEventListener('abort', stop);
    this.#release = () => stopping.removeEventListener('abort', stop);
    logLibraryTo(access.log);
  }

  fail(reason: unknown): void {
    this.#ended.abort(reason);
  }

  /** The certificate that the server shows for the configured security, and whether the connection's CA vouches for it. */
  async serverCertificate(): Promise<{ certificate: X509Certificate; isIssued: boolean }> {
    const shown = (await this.#discover(await this.#identity())).serverCertificate;
    const objection = objectionOfCa(shown, this.endpoint, this.#connection, this.#access.plant.folder);
    return { certificate: new X509Certificate(shown), isIssued: objection === undefined };
  }

  async open(): Promise<ClientSession> {
    const { security, securityPolicy, username } = this.#connection;
    const { plant, log } = this.#access;
    const user = userOf(this.#connection, plant.folder);
    const identity = await this.#identity();
    if (security !== 'none' && securityPolicy === 'Basic128Rsa15' && !canDecryptPkcs1(identity.key))
      throw new Explained(
        `Basic128Rsa15 can't be used, because Node.js ${process.versions.node} has dropped its unsafe padding (RSA PKCS #1 v1.5). Enable Basic256Sha256 on the server, and remove "securityPolicy".`,
      );
    const options = security === 'none' ? {} : this.#secured(await this.#discover(identity));
    const client = await this.#connect(identity, options);
    client.on('close', () => this.fail(new Error('the connection was closed')));
    if (security === 'none') chooseEndpoint(this.#connection, await unlessAborted(client.getEndpoints(), this.signal));
    const session = await unlessAborted(client.createSession(user), this.signal);
    this.#hasSession = true;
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
    const address = shownAddress(this.endpoint);
    if (error instanceof Explained) return new Error(`${address}: ${error.message}`);
    // The library says this of any end to a handshake, and adds a timeout that has not run out.
    const text = stripVTControlCharacters(messageOf(error))
      .replace(/The connection may have been rejected by server/, 'the server hung up before it accepted us')
      .replace(/,\s*Err = \((?![\s\S]*\b(Bad[A-Z]|E[A-Z_]{6,}\b))[\s\S]*/, '');
    const cause =
      /\bBad[A-Z]\w+|\bE[A-Z_]{6,}\b(?<!USERNAME)/.exec(text)?.[0] ?? text.replace(/\s+/g, ' ').slice(0, 200);
    return new Error(`${address}: ${cause.replace(/[ .]+$/, '')}. ${this.#remedy(text)}`);
  }

  #remedy(text: string): string {
    const { certificate, security } = this.#connection;
    const { plant, dataFolder } = this.#access;
    const path = certificate ? resolve(plant.folder, certificate) : ownCertificatePath(dataFolder);
    // The first client only asks for the endpoints. A server that hangs up on the second has seen our certificate.
    const isSecuring = security !== 'none' && this.#clients.length > 1 && !this.#hasSession;
    const untrusted = `The server may not trust us yet. Have its administrator accept ${path}.`;
    return remedyFor(text, [
      ...SERVER_REMEDIES,
      ...(isSecuring
        ? [[/BadSecurityChecks|BadCertificate|hung up(?![\s\S]*(ECONNREFUSED|UNREACH))/, untrusted] as const]
        : []),
      [
        /hung up(?![\s\S]*(Bad[A-Z]|E(?!CONNRESET)[A-Z_]{6,}))/,
        'This port may not speak OPC UA, or the server admits only some machines. Check the port and its log.',
      ],
    ]);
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
    const { plant, dataFolder } = this.#access;
    const store = new TrustStore(dataFolder);
    const objection = store.isTrusted(certificate)
      ? undefined
      : objectionOfCa(serverCertificate, this.endpoint, this.#connection, plant.folder);
    if (objection !== undefined) {
      store.put(certificate, 'rejected');
      throw new Explained(
        `the server's certificate (${subjectOf(certificate)}) is not trusted${objection && `: ${objection}`}. If its SHA-256 fingerprint matches the one on the server, run: ${trustCommand(fingerprintOf(certificate), dataFolder)}`,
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
    await unlessAborted(client.connect(this.endpoint), this.signal).finally(() => clearTimeout(deadline));
    return client;
  }
}

/** Runs some work over a link of its own. Its errors say what to check. */
export async function withLink<Result>(
  endpoint: string,
  connection: OpcuaConnection,
  access: Access,
  work: (link: ServerLink) => Promise<Result>,
  stopping: AbortSignal = new AbortController().signal,
): Promise<Result> {
  const link = new ServerLink(endpoint, connection, access, stopping);
  try {
    return await unlessAborted(work(link), link.signal);
  } catch (error) {
    throw link.explain(link.signal.reason ?? error);
  } finally {
    await link.close();
  }
}
