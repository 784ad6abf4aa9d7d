/** Each protocol's library is loaded only when a connection needs it. */
import type { Connection } from '../plant/schema/connections.js';
import type { Inspector, Visit } from './common/inspector.js';
import type { Source, SourceContext } from './common/source.js';

export async function createSource(connection: Connection, context: SourceContext): Promise<Source> {
  if (connection.type === 'opcua') return new (await import('./opcua/source.js')).OpcuaSource(connection, context);
  if (connection.type === 'mqtt') return new (await import('./mqtt/source.js')).MqttSource(connection, context);
  return new (await import('./sparkplug/source.js')).SparkplugSource(connection, context);
}

export async function createInspector(connection: Connection, visit: Visit): Promise<Inspector> {
  if (connection.type === 'opcua') return new (await import('./opcua/inspector.js')).OpcuaInspector(connection, visit);
  if (connection.type === 'mqtt') return new (await import('./mqtt/inspector.js')).MqttInspector(connection, visit);
  return new (await import('./sparkplug/inspector.js')).SparkplugInspector(connection, visit);
}
