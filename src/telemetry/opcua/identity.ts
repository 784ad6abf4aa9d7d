/** The certificate by which OPC UA servers know this application. */
import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { InMemoryCertificateKeyPairProvider } from 'node-opcua-common';
import { type KeyPair, keyPem, readKeyPair } from '../../plant/credentials.js';

const VALID_DAYS = 20 * 365;

/** The file to hand to a server's administrator. */
export function ownCertificatePath(dataFolder: string): string {
  return resolve(dataFolder, 'pki', 'own', 'certificate.der');
}

async function makeIdentity(pki: string): Promise<void> {
  const host = hostname().replace(/[^\w.-]/g, '-');
  const made = new InMemoryCertificateKeyPairProvider();
  await made.ensureCertificateExists({
    applicationUri: `urn:${host}:steamloss`,
    subject: `/CN=steamloss/O=steamloss/DC=${host}`,
    dns: [host],
    validity: VALID_DAYS,
  });
  const key = made.getPrivateKey().hidden as KeyObject | string;
  mkdirSync(pki, { recursive: true });
  // One rename shows both files, so that neither a kill nor a second process can leave a certificate with the wrong key.
  const draft = mkdtempSync(join(pki, 'new-'));
  try {
    writeFileSync(join(draft, 'key.pem'), keyPem(typeof key === 'string' ? createPrivateKey(key) : key), {
      mode: 0o600,
      flush: true,
    });
    writeFileSync(join(draft, 'certificate.der'), new X509Certificate(made.getCertificate()).raw, { flush: true });
    renameSync(draft, join(pki, 'own'));
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!existsSync(join(pki, 'own', 'key.pem'))) throw error;
  }
}

/** It is made at first use, and then outlives changes of the host's name, as in a container. */
export async function ownIdentity(dataFolder: string): Promise<KeyPair> {
  if (!existsSync(ownCertificatePath(dataFolder))) await makeIdentity(join(dataFolder, 'pki'));
  return readKeyPair(join(dataFolder, 'pki', 'own'), 'certificate.der', 'key.pem');
}
