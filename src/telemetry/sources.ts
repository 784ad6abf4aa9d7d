import { InputError } from '../errors.js';
import type { Connection } from '../plant/schema/connections.js';
import type { Source, SourceContext } from './source.js';

/** Each protocol's library is loaded only when a connection needs it. */
export async function createSource(connection: Connection, context: SourceContext): Promise<Source> {
  if (connection.type === 'opcua') return new (await import('./opcua/source.js')).OpcuaSource(connection, context);
  if (connection.type === 'mqtt') return new (await import('./mqtt/source.js')).MqttSource(connection, context);
  throw new InputError(`Connection "${context.name}": Sparkplug B is not supported.`);
}
