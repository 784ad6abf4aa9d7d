import { z } from 'zod';
import { choice, identifier, mapping, text, url } from '../fields.js';
import { keysOf, type Outline } from '../outline.js';
import { suggest } from '../suggest.js';
import type { Finding } from '../yaml-file.js';

const login = {
  username: text().optional().describe('User name.'),
  password: text().optional().describe('Password; best read from the environment.'),
};

const brokerUrl = url(['mqtt', 'mqtts', 'ws', 'wss'], 'mqtt://broker:1883').describe("The broker's address.");

const opcuaSchema = mapping({
  type: z.literal('opcua'),
  endpoint: url(['opc.tcp'], 'opc.tcp://scada:4840').describe("The server's address."),
  security: choice(['sign-and-encrypt', 'sign', 'none']).default('sign-and-encrypt').describe('Message security.'),
  ...login,
});

const mqttSchema = mapping({ type: z.literal('mqtt'), url: brokerUrl, ...login });

const sparkplugSchema = mapping({
  type: z.literal('sparkplug'),
  url: brokerUrl,
  group: text().describe('The Sparkplug group id.'),
  ...login,
});

export const connectionsSchema = z.record(
  identifier().pipe(z.string()),
  z.discriminatedUnion('type', [opcuaSchema, mqttSchema, sparkplugSchema], {
    error: 'Write type: opcua, mqtt or sparkplug.',
  }),
);

export type OpcuaConnection = z.output<typeof opcuaSchema>;
export type MqttConnection = z.output<typeof mqttSchema>;
export type SparkplugConnection = z.output<typeof sparkplugSchema>;
export type Connection = OpcuaConnection | MqttConnection | SparkplugConnection;

/** The keys of a tag that say where its values come from. */
export const addressFields = {
  from: text().optional().describe('The connection that feeds the tag. Without it, only history files do.'),
  node: text().optional().describe('OPC UA: the node id, such as `nsu=urn:plant;s=FI-101`. Sparkplug: the edge node.'),
  topic: text().optional().describe('MQTT: the topic.'),
  field: text().optional().describe('MQTT: the path of the value in a JSON payload, such as `wind.speed`.'),
  timeField: text().optional().describe("MQTT: the path of the value's time in a JSON payload."),
  device: text().optional().describe('Sparkplug: the device, unless the metric belongs to the node itself.'),
  metric: text().optional().describe("Sparkplug: the metric's name."),
};

const ADDRESS_KEYS: Record<string, { required: string[]; optional: string[] }> = {
  opcua: { required: ['node'], optional: [] },
  mqtt: { required: ['topic'], optional: ['field', 'timeField'] },
  sparkplug: { required: ['node', 'metric'], optional: ['device'] },
};

const NODE_ID = /^(ns=\d+;|nsu=[^;]+;)?(i=\d+|[sgb]=.+)$/s;

/** Checks that each tag's address suits its connection. */
export function addressFindings({ raw }: Outline): Finding[] {
  const connections = keysOf(raw.connections);
  return Object.entries(keysOf(raw.tags)).flatMap(([name, value]) => {
    const tag = keysOf(value);
    const at = (key: string, message: string): Finding => ({ path: ['tags', name, key], message });
    const written = Object.keys(addressFields).filter((key) => key !== 'from' && key in tag);
    if (typeof tag.from !== 'string') {
      return written.slice(0, 1).map((key) => at(key, 'An address needs a connection. Add "from" with its name.'));
    }
    if (!Object.hasOwn(connections, tag.from)) {
      const advice = suggest(tag.from, Object.keys(connections)) || 'Add it under "connections".';
      return [at('from', `No connection is called "${tag.from}". ${advice}`)];
    }
    const type = String(keysOf(connections[tag.from]).type);
    if (!Object.hasOwn(ADDRESS_KEYS, type)) return [];
    const { required = [], optional = [] } = ADDRESS_KEYS[type] ?? {};
    const allowed = [...required, ...optional];
    const badNode = type === 'opcua' && typeof tag.node === 'string' && !NODE_ID.test(tag.node);
    return [
      ...required.filter((key) => !(key in tag)).map((key) => at(key, `Missing. A tag from ${type} needs "${key}".`)),
      ...written
        .filter((key) => !allowed.includes(key))
        .map((key) => at(key, `Not used with ${type}. Use ${allowed.join(', ')}.`)),
      ...(badNode
        ? [at('node', `"${tag.node}" is not a node id. Write "nsu=urn:plant;s=FI-101" or "ns=2;i=1042".`)]
        : []),
    ];
  });
}
