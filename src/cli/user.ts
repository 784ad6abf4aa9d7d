import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { Argument, type Command, Option } from 'commander';
import { InputError } from '../base/errors.js';
import { ROLES, type Role } from '../base/roles.js';
import { hashSecret } from '../base/secret.js';
import { suggest } from '../base/suggest.js';
import { iso } from '../base/time.js';
import { personSchema } from '../http/access/gate.js';
import { type Account, AccountStore } from '../store/accounts.js';
import { RECORD_FILE } from '../store/database.js';
import { askSecret } from './ask-secret.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { note, print, printJson, table } from './print.js';
import { withRecord } from './record.js';

interface Options extends CommonOptions {
  role: Role;
  /** False with --no-secret. */
  secret: boolean;
}

const shown = ({ name, role, secretHash }: Account): object => ({ name, role, hasSecret: secretHash !== null });

function reading<Result>({ data }: Options, work: (accounts: AccountStore) => Result): Promise<Result> {
  return withRecord(data, {}, ({ db }) => work(new AccountStore(db)));
}

function existing(accounts: AccountStore, name: string): Account {
  const account = accounts.get(name);
  if (account) return account;
  const names = accounts.list().map((each) => each.name);
  throw new InputError(`There is no account "${name}". ${suggest(name, names)}`.trim());
}

/** A container may run under a user id that has no name. */
function administrator(): string {
  try {
    return userInfo().username;
  } catch {
    return `user ${process.getuid?.()}`;
  }
}

/** Makes a change, notes it in the audit trail, and prints it. */
async function change(
  options: Options,
  work: (accounts: AccountStore) => [Account, what: string],
  create = false,
): Promise<void> {
  const [account, what] = await withRecord(options.data, { create }, (store) =>
    store.transaction(() => {
      const accounts = new AccountStore(store.db);
      const done = work(accounts);
      accounts.audit({ atMs: Date.now(), by: `${administrator()} (command line)`, what: done[1] });
      return done;
    }),
  );
  if (options.json) printJson(shown(account));
  else print(`${what}.`);
}

const newHash = async ({ secret }: Options): Promise<string | null> => (secret ? hashSecret(await askSecret()) : null);

async function add(written: string, options: Options): Promise<void> {
  const name = personSchema.safeParse(written).data;
  if (name === undefined) throw new InputError('A name has up to 100 characters, on one line.');
  const isNewRecord = !existsSync(join(options.data, RECORD_FILE));
  const mustBeFree = (accounts: AccountStore): void => {
    if (accounts.get(name))
      throw new InputError(`${name} has an account. Change it with "steamloss user role" or "steamloss user secret".`);
  };
  if (!isNewRecord) await reading(options, mustBeFree);
  const account = { name, role: options.role, secretHash: await newHash(options) };
  const save = (accounts: AccountStore): [Account, string] => {
    mustBeFree(accounts);
    if (accounts.isEmpty()) note('This is the first account, so from now on the page and the API ask who is there.');
    accounts.save(account);
    return [account, `Added ${name} with the role ${account.role}`];
  };
  await change(options, save, true);
  if (isNewRecord)
    note(`${options.data} had no record, so one was made. If the daemon uses another folder, name it with --data.`);
}

function remove(name: string, options: Options): Promise<void> {
  return change(options, (accounts) => {
    const account = existing(accounts, name);
    accounts.remove(name);
    if (accounts.isEmpty()) note('That was the last account. Now "http" in the plant file alone says who gets in.');
    return [account, `Removed ${account.name}`];
  });
}

function setRole(name: string, role: Role, options: Options): Promise<void> {
  return change(options, (accounts) => {
    const account = { ...existing(accounts, name), role };
    accounts.save(account);
    return [account, `Gave ${account.name} the role ${role}`];
  });
}

async function setSecret(name: string, options: Options): Promise<void> {
  await reading(options, (accounts) => existing(accounts, name));
  const secretHash = await newHash(options);
  await change(options, (accounts) => {
    const account = { ...existing(accounts, name), secretHash };
    accounts.save(account);
    return [account, `${secretHash ? 'Changed' : 'Removed'} the secret of ${account.name}`];
  });
}

async function list(options: Options): Promise<void> {
  const all = await reading(options, (accounts) => accounts.list());
  if (options.json) return printJson(all.map(shown));
  const rows = all.map(({ name, role, secretHash }) => [name, role, secretHash ? 'with a secret' : 'at the proxy']);
  print(
    all.length > 0 ? table(['Name', 'Role', 'Signs in'], rows) : 'No accounts. Make one with "steamloss user add".',
  );
}

async function log(options: Options): Promise<void> {
  const trail = await reading(options, (accounts) => accounts.auditTrail());
  const entries = trail.map(({ atMs, by, what }) => ({ at: iso(atMs), by, what }));
  if (options.json) printJson(entries);
  else print(table(['Time', 'Who', 'What'], entries.map(Object.values)));
}

export function define(command: Command): void {
  const subcommand = (usage: string, summary: string, isDefault = false): Command =>
    command
      .command(usage, { isDefault })
      .description(summary)
      .addOption(configOption().hideHelp())
      .addOption(dataOption())
      .addOption(jsonOption());
  const noSecret = (): Option => new Option('--no-secret', 'for a person whom only the reverse proxy signs in');
  subcommand('list', 'Show the accounts', true).action(list);
  subcommand('add <name>', 'Make an account. It asks for the secret, or reads it from standard input')
    .addOption(new Option('--role <role>', 'what the person may do').choices(ROLES).default('view'))
    .addOption(noSecret())
    .action(add);
  subcommand('role <name>', "Change an account's role")
    .addArgument(new Argument('<role>').choices(ROLES))
    .action(setRole);
  subcommand('secret <name>', "Change an account's secret, which ends its sessions")
    .addOption(noSecret())
    .action(setSecret);
  subcommand('remove <name>', 'Remove an account. What the person did stays in the record').action(remove);
  subcommand('log', 'Show who changed what, through the API or to the accounts').action(log);
}
