import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createSecureContext } from 'node:tls';
import { InputError, messageOf } from '../base/errors.js';
import type { Plant } from '../plant/plant.js';

export interface TlsFiles {
  cert: Buffer;
  key: Buffer;
}

/** The server's certificate and key, checked to belong together. Null for plain HTTP. */
export function readTls({ http: { tls }, folder }: Plant): TlsFiles | null {
  if (!tls) return null;
  try {
    const files = { cert: readFileSync(resolve(folder, tls.cert)), key: readFileSync(resolve(folder, tls.key)) };
    if (files.cert.length === 0 || files.key.length === 0) throw new Error('a file is empty');
    createSecureContext(files);
    return files;
  } catch (error) {
    throw new InputError(
      `Can't use "http.tls": ${messageOf(error)}. Name a PEM certificate in "cert", and its key, without a passphrase, in "key".`,
    );
  }
}
