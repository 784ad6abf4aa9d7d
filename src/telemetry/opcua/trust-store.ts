/** The certificates of OPC UA servers, in the data folder. A server is trusted by its exact certificate. */
import { X509Certificate } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export type Standing = 'trusted' | 'rejected';

/** A server that shows a new certificate at every try must not fill the disk. */
const MOST_REJECTED = 100;

/** Lower-case hex without separators, however it was copied. */
export function bareFingerprint(written: string): string {
  return written
    .replace(/^\s*sha-?(256|1)[:= ]/i, '')
    .replace(/[\s:-]/g, '')
    .toLowerCase();
}

/** SHA-256. */
export function fingerprintOf(certificate: X509Certificate): string {
  return bareFingerprint(certificate.fingerprint256);
}

/** SHA-1, which most OPC UA products show as the "thumbprint". */
export function thumbprintOf(certificate: X509Certificate): string {
  return bareFingerprint(certificate.fingerprint);
}

export function subjectOf(certificate: X509Certificate): string {
  return (certificate.subject ?? '').replace(/\p{Cc}+/gu, ', ');
}

export function applicationUriOf(certificate: X509Certificate): string | undefined {
  const [, escaped, plain] = /(?:^|, )URI:(?:("(?:\\.|[^"\\])*")|([^,]+))/.exec(certificate.subjectAltName ?? '') ?? [];
  return escaped ? (JSON.parse(escaped) as string) : plain;
}

/** The command that accepts a certificate, ready to paste in any folder. */
export function trustCommand(fingerprint: string, dataFolder: string): string {
  const folder = resolve(dataFolder);
  return `steamloss trust ${fingerprint} --data ${/^[\w/.:\\-]+$/.test(folder) ? folder : `"${folder}"`}`;
}

export class TrustStore {
  readonly #folder: string;

  constructor(dataFolder: string) {
    this.#folder = join(dataFolder, 'pki');
  }

  list(standing: Standing): X509Certificate[] {
    return this.#files(standing).map(({ certificate }) => certificate);
  }

  isTrusted(certificate: X509Certificate): boolean {
    return this.list('trusted').some((each) => each.raw.equals(certificate.raw));
  }

  /** Files the certificate under one standing, and takes it out of the other. */
  put(certificate: X509Certificate, standing: Standing): void {
    const path = join(this.#folder, standing, `${fingerprintOf(certificate)}.pem`);
    if (!existsSync(path) && (standing === 'trusted' || this.#files(standing).length < MOST_REJECTED)) {
      mkdirSync(join(this.#folder, standing), { recursive: true });
      const draft = join(this.#folder, `${process.pid}.new`);
      writeFileSync(draft, certificate.toString(), { flush: true });
      renameSync(draft, path);
    }
    for (const other of this.#files(standing === 'trusted' ? 'rejected' : 'trusted'))
      if (other.certificate.raw.equals(certificate.raw)) rmSync(other.path, { force: true });
  }

  #files(standing: Standing): { path: string; certificate: X509Certificate }[] {
    const folder = join(this.#folder, standing);
    return (existsSync(folder) ? readdirSync(folder) : []).flatMap((name) => {
      const path = join(folder, name);
      try {
        return [{ path, certificate: new X509Certificate(readFileSync(path)) }];
      } catch {
        // Whatever is not a certificate vouches for no server.
        return [];
      }
    });
  }
}
