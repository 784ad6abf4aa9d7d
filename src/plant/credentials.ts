/** The certificate and key files that a plant file names. */
import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { type ConnectionOptions, checkServerIdentity } from 'node:tls';
import { InputError, messageOf } from '../base/errors.js';
import { readTextFile } from '../tables/text-file.js';
import type { Connection } from './schema/connections.js';

export interface KeyPair {
  /** The holder's certificate, then its issuers'. */
  chain: [X509Certificate, ...X509Certificate[]];
  key: KeyObject;
}

/** DER is a SEQUENCE with a long length. Anything else is text, in whatever encoding an editor gave it. */
function derOrPem(path: string): Buffer | string {
  const bytes = readFileSync(path);
  return bytes[0] === 0x30 && (bytes[1] ?? 0) > 0x80 ? bytes : readTextFile(path).replace(/[ \t]*(\r\n?|\n)\s*/g, '\n');
}

export function readCertificates(folder: string, file: string): KeyPair['chain'] {
  const path = resolve(folder, file);
  try {
    const content = derOrPem(path);
    const blocks = content.toString().match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];
    const [first = content, ...rest] = blocks;
    return [new X509Certificate(first), ...rest.map((block) => new X509Certificate(block))];
  } catch (error) {
    throw new InputError(`Can't read a certificate from ${path}: ${messageOf(error)}. Name a PEM or DER file.`);
  }
}

function readKey(path: string): KeyObject {
  try {
    const key = derOrPem(path);
    if (typeof key !== 'string') return createPrivateKey({ key, format: 'der', type: 'pkcs8' });
    // Without a passphrase, OpenSSL would ask for one on the terminal.
    return createPrivateKey({ key, passphrase: '' });
  } catch (error) {
    throw new InputError(
      `Can't read a private key from ${path}: ${messageOf(error)}. Name a PEM file without a passphrase.`,
    );
  }
}

export function readKeyPair(folder: string, certificateFile: string, keyFile: string): KeyPair {
  const pair = { chain: readCertificates(folder, certificateFile), key: readKey(resolve(folder, keyFile)) };
  if (pair.chain[0].checkPrivateKey(pair.key)) return pair;
  throw new InputError(`${keyFile} is not the key of ${certificateFile}. Name the key that it was made with.`);
}

export function keyPem(key: KeyObject): string {
  return key.export({ type: 'pkcs8', format: 'pem' }).toString();
}

/** The options of a TLS client, from the files that a connection or a channel names. */
export function tlsOptions(
  folder: string,
  {
    ca,
    certificate,
    key,
    serverName,
  }: Partial<Record<'ca' | 'certificate' | 'key' | 'serverName', string | undefined>>,
): Pick<ConnectionOptions, 'servername' | 'checkServerIdentity'> & { ca?: string[]; cert?: string; key?: string } {
  const pair = certificate && key ? readKeyPair(folder, certificate, key) : undefined;
  return {
    ...(ca && { ca: readCertificates(folder, ca).map(String) }),
    ...(serverName && {
      // The handshake may carry a name, but no address.
      ...(!isIP(serverName) && { servername: serverName }),
      checkServerIdentity: (_dialled, shown) => checkServerIdentity(serverName, shown),
    }),
    ...(pair && { cert: pair.chain.join(''), key: keyPem(pair.key) }),
  };
}

/** Why the files that a connection names can't be used. */
export function credentialProblems(connection: Connection, folder: string): string[] {
  const { certificate, key } = connection;
  const { userCertificate, userKey, ca } = { userCertificate: '', userKey: '', ca: '', ...connection };
  const reads = [
    () => certificate && key && readKeyPair(folder, certificate, key),
    () => userCertificate && userKey && readKeyPair(folder, userCertificate, userKey),
    () => ca && readCertificates(folder, ca),
  ];
  return reads.flatMap((read) => {
    try {
      read();
      return [];
    } catch (error) {
      return [messageOf(error)];
    }
  });
}
