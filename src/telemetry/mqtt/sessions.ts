/** The two kinds of session at a broker: the daemon's own, and a short one that leaves it alone. */
import { createHash, randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { IClientOptions } from 'mqtt';
import { tlsOptions } from '../../plant/credentials.js';
import type { BrokerConnection } from '../../plant/schema/connections.js';
import type { Inspection } from '../common/inspector.js';
import { atFirstThatWorks } from '../common/reconnect.js';
import type { SourceContext } from '../common/source.js';
import { BrokerLink, type LinkListener, type Message, refusalOf } from './link.js';

/**
 * The same at every start on one data folder, and different on any other: a trial run with a copy of the plant file
 * must not take the daemon's session and its queue. 23 letters and digits are what every broker accepts.
 */
function stableClientId(dataFolder: string, connectionName: string): string {
  const path = join(dataFolder, 'mqtt-identity');
  if (!existsSync(path)) {
    mkdirSync(dataFolder, { recursive: true });
    writeFileSync(`${path}.new`, randomBytes(16).toString('hex'), { flush: true });
    renameSync(`${path}.new`, path);
  }
  return `steamloss${createHash('sha256').update(readFileSync(path)).update(connectionName).digest('hex').slice(0, 14)}`;
}

/** `keepForMs` is how long the broker keeps messages for us while we are away; 0 is a clean session. */
function clientOptions(
  connection: BrokerConnection,
  folder: string,
  clientId: string,
  keepForMs: number,
): IClientOptions {
  const isVersion5 = connection.protocolVersion === '5';
  const tls = tlsOptions(folder, connection);
  return {
    ...tls,
    wsOptions: { ...tls } as IClientOptions['wsOptions'],
    username: connection.username,
    password: connection.password,
    clientId,
    clean: keepForMs === 0,
    protocolVersion: isVersion5 ? 5 : 4,
    ...(isVersion5 && {
      properties: { sessionExpiryInterval: Math.min(Math.ceil(keepForMs / 1000), 2 ** 31) },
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

/** A source's link. What it acknowledges is in the record. */
export function sourceLink(
  connection: BrokerConnection,
  { name, plant, dataFolder, sink }: SourceContext,
  keepForMs: number,
  listener: LinkListener,
): BrokerLink {
  const clientId = connection.clientId ?? stableClientId(dataFolder, name);
  return new BrokerLink(connection, clientOptions(connection, plant.folder, clientId, keepForMs), listener, sink);
}

export interface Listening {
  topics: readonly string[];
  subscribed?(link: BrokerLink): void;
  /** Returns true when it has heard enough. */
  message(message: Message, link: BrokerLink): boolean;
}

/** Listens in a session of its own, until the wait is over or the listener has heard enough. Returns the refused topics. */
export function listen(connection: BrokerConnection, inspection: Inspection, listening: Listening): Promise<string[]> {
  return atFirstThatWorks(connection.url, inspection.log, (url) => listenAt(url, connection, inspection, listening));
}

async function listenAt(
  url: string,
  connection: BrokerConnection,
  { plant, waitMs }: Inspection,
  listening: Listening,
): Promise<string[]> {
  const done = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  let refusedTopics: string[] = [];
  const link: BrokerLink = new BrokerLink(
    connection,
    clientOptions(
      connection,
      plant.folder,
      `${connection.clientId ?? 'steamloss'}look${randomBytes(4).toString('hex')}`,
      0,
    ),
    {
      topics: listening.topics,
      subscribed: (refused) => {
        refusedTopics = refused;
        timer = setTimeout(() => done.abort(), refused.length === listening.topics.length ? 0 : waitMs);
        listening.subscribed?.(link);
      },
      message: (message) => {
        if (listening.message(message, link)) done.abort();
      },
    },
  );
  await link.run(url, done.signal).finally(() => clearTimeout(timer));
  if (refusedTopics.length === listening.topics.length) throw new Error(refusalOf(refusedTopics));
  return refusedTopics;
}
