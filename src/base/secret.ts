/** People's secrets are kept only as a salted scrypt hash, which names its own cost so that this can be raised. */
import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { InputError } from './errors.js';

/** N, r and p. One of the settings that OWASP's Password Storage Cheat Sheet rates alike; it takes 32 MB. */
const COST = [2 ** 15, 8, 3];
const SHORTEST = 8;
export const LONGEST_SECRET = 1000;

function derive(secret: string, salt: string, [N, r, p]: readonly number[]): Promise<Buffer> {
  return new Promise((resolve, reject) =>
    // Keyboards differ in how they compose an accented letter.
    scrypt(secret.normalize('NFKC'), salt, 32, { N, r, p, maxmem: 2 ** 30 }, (error, key) =>
      error ? reject(error) : resolve(key),
    ),
  );
}

export async function hashSecret(secret: string): Promise<string> {
  if ([...secret].length < SHORTEST || secret.length > LONGEST_SECRET)
    throw new InputError(`A secret has ${SHORTEST} to ${LONGEST_SECRET} characters. A few unrelated words do well.`);
  const salt = randomBytes(16).toString('base64url');
  return ['scrypt', COST.join(), salt, (await derive(secret, salt, COST)).toString('base64url')].join('$');
}

/** Without a hash it takes as long, so that the time doesn't tell which names have an account. */
export async function matchesSecret(secret: string, hash: string | null): Promise<boolean> {
  const [, cost = COST.join(), salt = '', key = ''] = hash?.split('$') ?? [];
  const [derived, stored] = [await derive(secret, salt, cost.split(',').map(Number)), Buffer.from(key, 'base64url')];
  return derived.length === stored.length && timingSafeEqual(derived, stored);
}
