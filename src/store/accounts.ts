import { createHash, randomBytes } from 'node:crypto';
import type { Role } from '../base/roles.js';
import type { Db } from './database.js';

export interface Account {
  name: string;
  role: Role;
  /** Null for a person whom only the reverse proxy signs in. */
  secretHash: string | null;
}

export interface AuditEntry {
  atMs: number;
  by: string;
  what: string;
}

/** Names that differ only in case, or in how their letters are composed, are one name. */
export const accountKey = (name: string): string => name.trim().normalize('NFKC').toLowerCase();

/** A copy of the record must not let anyone into a session. */
const digestOf = (token: string): string => createHash('sha256').update(token).digest('hex');

/** People's accounts, their sessions, and who changed what. */
export class AccountStore {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  list(): Account[] {
    return this.#db.sql<Account>('SELECT name, role, secretHash FROM accounts ORDER BY key').all();
  }

  isEmpty(): boolean {
    return this.#db.sql('SELECT 1 FROM accounts LIMIT 1').get() === undefined;
  }

  get(name: string): Account | undefined {
    return this.#db.sql<Account>('SELECT name, role, secretHash FROM accounts WHERE key = ?').get(accountKey(name));
  }

  /** A new secret ends the account's sessions. */
  save({ name, role, secretHash }: Account): void {
    this.#db.transaction(() => {
      if (this.get(name)?.secretHash !== secretHash) this.#endSessions(name);
      this.#db.sql('INSERT OR REPLACE INTO accounts VALUES (?, ?, ?, ?)').run(accountKey(name), name, role, secretHash);
    });
  }

  remove(name: string): void {
    this.#db.transaction(() => {
      this.#endSessions(name);
      this.#db.sql('DELETE FROM accounts WHERE key = ?').run(accountKey(name));
    });
  }

  /** Returns the session's token. */
  startSession(name: string, nowMs: number, endMs: number): string {
    const token = randomBytes(32).toString('base64url');
    this.#db.transaction(() => {
      this.#db.sql('DELETE FROM sessions WHERE endMs <= ?').run(nowMs);
      this.#db.sql('INSERT INTO sessions VALUES (?, ?, ?)').run(digestOf(token), accountKey(name), endMs);
    });
    return token;
  }

  ofSession(token: string, nowMs: number): Account | undefined {
    return this.#db
      .sql<Account>(
        'SELECT name, role, secretHash FROM sessions JOIN accounts USING (key) WHERE digest = ? AND endMs > ?',
      )
      .get(digestOf(token), nowMs);
  }

  endSession(token: string): void {
    this.#db.sql('DELETE FROM sessions WHERE digest = ?').run(digestOf(token));
  }

  audit({ atMs, by, what }: AuditEntry): void {
    this.#db.sql('INSERT INTO audit VALUES (NULL, ?, ?, ?)').run(atMs, by, what);
  }

  /** Oldest first. */
  auditTrail(): AuditEntry[] {
    return this.#db.sql<AuditEntry>('SELECT atMs, by, what FROM audit ORDER BY id').all();
  }

  #endSessions(name: string): void {
    this.#db.sql('DELETE FROM sessions WHERE key = ?').run(accountKey(name));
  }
}
