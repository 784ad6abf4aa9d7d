/** Each protocol's library is loaded only when a connection needs it. */
import type { Connection } from '../plant/schema/connections.js';
import type { Inspector } from './common/inspector.js';
import type { Source, SourceContext } from './common/source.js';

export interface Protocol {
  source(): Promise<{ create(connection: Connection, context: SourceContext): Source }>;
  inspector(): Promise<Inspector>;
  /** Whether an inspector has to wait for values, as opposed to asking for them. */
  listens: boolean;
  /** What to try when browsing finds nothing. */
  ifNothingOffered: string;
}

export const PROTOCOLS: Record<Connection['type'], Protocol> = {
  opcua: {
    source: () => import('./opcua/source.js'),
    inspector: () => import('./opcua/inspector.js'),
    listens: false,
    ifNothingOffered: 'Check that this user may browse, and where --under points.',
  },
  mqtt: {
    source: () => import('./mqtt/source.js'),
    inspector: () => import('./mqtt/inspector.js'),
    listens: true,
    ifNothingOffered: "Listen longer with --wait, and check the broker's access rules.",
  },
  sparkplug: {
    source: () => import('./sparkplug/source.js'),
    inspector: () => import('./sparkplug/inspector.js'),
    listens: true,
    ifNothingOffered: 'A node with steady values is silent: name it with --under, or listen longer with --wait.',
  },
};

export async function createSource(connection: Connection, context: SourceContext): Promise<Source> {
  return (await PROTOCOLS[connection.type].source()).create(connection, context);
}
