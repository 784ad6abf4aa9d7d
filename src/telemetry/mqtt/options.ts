import { createHash, randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { IClientOptions } from 'mqtt';
import { tlsOptions } from '../../plant/credentials.js';
import type { BrokerConnection } from '../../plant/schema/connections.js';

export interface BrokerSession {
  clientId: string;
  /** How long the broker keeps messages for us while we are away; 0 is a clean session. */
  keepForMs: number;
}

/**
 * The same at every start on one data folder, and different on any other: a trial run with a copy of the plant file
 * must not take the daemon's session and its queue. 23 letters and digits are what every broker accepts.
 */
export function stableClientId(dataFolder: string, connectionName: string): string {
  const path = join(dataFolder, 'mqtt-identity');
  if (!existsSync(path)) {
    mkdirSync(dataFolder, { recursive: true });
    writeFileSync(`${path}.new`, randomBytes(16).toString('hex'), { flush: true });
    renameSync(`${path}.new`, path);
  }
  return `steamloss${createHash('sha256').update(readFileSync(path)).update(connectionName).digest('hex').slice(0, 14)}`;
}

/** For a look at a broker that leaves the daemon's session alone. */
export function visitorSession({ clientId }: BrokerConnection): BrokerSession {
  return { clientId: `${clientId ?? 'steamloss'}look${randomBytes(4).toString('hex')}`, keepForMs: 0 };
}

export function clientOptions(connection: BrokerConnection, folder: string, session: BrokerSession): IClientOptions {
  const isVersion5 = connection.protocolVersion === '5';
  return {
    ...tlsOptions(folder, connection),
    username: connection.username,
    password: connection.password,
    clientId: session.clientId,
    clean: session.keepForMs === 0,
    protocolVersion: isVersion5 ? 5 : 4,
    ...(isVersion5 && {
      properties: { sessionExpiryInterval: Math.min(Math.ceil(session.keepForMs / 1000), 2 ** 31) },
    }),
    keepalive: Math.round(connection.keepalive / 1000),
    connectTimeout: 10_000,
    reconnectPeriod: 0,
    resubscribe: false,
    // The cache is 65,536 small buffers, and we send next to nothing through the library.
    writeCache: false,
    log: () => undefined,
  };
}
