import type { X509Certificate } from 'node:crypto';
import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError, messageOf } from '../base/errors.js';
import { iso } from '../base/time.js';
import { loadPlant } from '../plant/load.js';
import { ownCertificatePath } from '../telemetry/opcua/identity.js';
import {
  applicationUriOf,
  bareFingerprint,
  fingerprintOf,
  subjectOf,
  TrustStore,
  thumbprintOf,
  trustCommand,
} from '../telemetry/opcua/trust-store.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { note, print, printJson } from './print.js';
import { accessOf, exitSoon } from './visit.js';

interface Known {
  fingerprint: string;
  thumbprint: string;
  subject: string;
  applicationUri: string | null;
  validTo: string;
  trusted: boolean;
  trustedByCa: boolean;
  /** The connections whose servers show it now. */
  connections: string[];
}

/** What the servers of the plant file show now, by fingerprint. */
type Shown = Map<string, { certificate: X509Certificate; connections: string[]; isIssued: boolean }>;

/** Asks each secured server of the plant file for its certificate. The unknown ones are filed as rejected. */
async function meetServers({ config, data }: CommonOptions, store: TrustStore): Promise<Shown> {
  const shown: Shown = new Map();
  if (!existsSync(config)) return shown;
  const access = accessOf(loadPlant(config), data);
  for (const [name, connection] of Object.entries(access.plant.connections)) {
    if (connection.type !== 'opcua' || connection.security === 'none') continue;
    const { withLink } = await import('../telemetry/opcua/session.js');
    for (const endpoint of connection.endpoint) {
      try {
        const { certificate, isIssued } = await withLink(endpoint, connection, access, (link) =>
          link.serverCertificate(),
        );
        if (!isIssued && !store.isTrusted(certificate)) store.put(certificate, 'rejected');
        const before = shown.get(fingerprintOf(certificate));
        const connections = [...new Set([...(before?.connections ?? []), name])];
        shown.set(fingerprintOf(certificate), {
          certificate,
          connections,
          isIssued: isIssued && before?.isIssued !== false,
        });
      } catch (error) {
        note(`${name}: ${messageOf(error)}`);
      }
    }
  }
  exitSoon();
  return shown;
}

function describe(certificate: X509Certificate, isAccepted: boolean, shown: Shown = new Map()): Known {
  const fingerprint = fingerprintOf(certificate);
  const { connections = [], isIssued = false } = shown.get(fingerprint) ?? {};
  return {
    fingerprint,
    thumbprint: thumbprintOf(certificate),
    subject: subjectOf(certificate),
    applicationUri: applicationUriOf(certificate) ?? null,
    validTo: iso(Date.parse(certificate.validTo)),
    trusted: isAccepted || isIssued,
    trustedByCa: isIssued,
    connections,
  };
}

async function list(options: CommonOptions, store: TrustStore): Promise<void> {
  const shown = await meetServers(options, store);
  const all = [
    ...store.list('rejected'),
    ...store.list('trusted'),
    ...[...shown.values()].map(({ certificate }) => certificate),
  ];
  const distinct = new Map(all.map((each) => [fingerprintOf(each), each]));
  const servers = [...distinct.values()].map((each) => describe(each, store.isTrusted(each), shown));
  const own = existsSync(ownCertificatePath(options.data)) ? ownCertificatePath(options.data) : null;
  if (options.json) return printJson({ ownCertificate: own, servers });
  if (servers.length === 0) print('No OPC UA server has shown a certificate yet. Check --config and --data.');
  for (const each of servers) {
    print(
      `${each.trusted ? 'Trusted' : 'Not trusted'}${each.trustedByCa ? ' by its CA' : ''}: ${each.subject}${each.connections.map((name) => ` (${name})`).join('')}`,
    );
    print(`  SHA-256   ${each.fingerprint}\n  SHA-1     ${each.thumbprint}\n  Valid to  ${each.validTo.slice(0, 10)}`);
    if (!each.trusted)
      print(`  If the server shows the same fingerprint, run: ${trustCommand(each.fingerprint, options.data)}`);
  }
  if (own) print(`Servers must trust our certificate in turn: ${own}`);
}

async function change(
  written: string,
  options: CommonOptions & { remove?: boolean },
  store: TrustStore,
): Promise<void> {
  const wanted = bareFingerprint(written);
  if (!/^([\da-f]{40}|[\da-f]{64})$/.test(wanted))
    throw new InputError(`"${written}" is not a fingerprint. Run "steamloss trust" to see them, and give one in full.`);
  const find = (): X509Certificate | undefined =>
    [...store.list('rejected'), ...store.list('trusted')].find(
      (each) => fingerprintOf(each) === wanted || thumbprintOf(each) === wanted,
    );
  if (!find()) await meetServers(options, store);
  const certificate = find();
  if (!certificate)
    throw new InputError(
      `No server has shown a certificate with this fingerprint. Check --data, or run "steamloss trust" to see them.`,
    );
  store.put(certificate, options.remove ? 'rejected' : 'trusted');
  if (options.json) printJson(describe(certificate, !options.remove));
  else if (options.remove)
    print(`No longer trusted: ${subjectOf(certificate)}. Restart a running daemon to end its session.`);
  else print(`Trusted: ${subjectOf(certificate)}. A running daemon connects within seconds.`);
}

export function define(command: Command): void {
  command
    .argument('[fingerprint]', 'the SHA-256 or SHA-1 fingerprint to accept; without it, all are listed')
    .addOption(configOption())
    .addOption(dataOption())
    .option('--remove', 'stop trusting it')
    .addOption(jsonOption())
    .action((fingerprint: string | undefined, options: CommonOptions & { remove?: boolean }) => {
      const store = new TrustStore(options.data);
      if (fingerprint !== undefined) return change(fingerprint, options, store);
      if (options.remove) throw new InputError('Give the fingerprint to remove. "steamloss trust" lists them.');
      return list(options, store);
    });
}
