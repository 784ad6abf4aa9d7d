import { IANAZone } from 'luxon';
import { z } from 'zod';
import { suggest } from '../../base/suggest.js';
import {
  choice,
  flag,
  identifier,
  mapping,
  milliseconds,
  number,
  type Problem,
  scalar,
  text,
  url,
} from '../yaml/fields.js';
import { keysOf, type Outline } from '../yaml/outline.js';
import type { Finding } from '../yaml/yaml-file.js';

const NOT_IN_SPARKPLUG_ID = /[/+#]/;
const SPARKPLUG_ID_RULE = 'A Sparkplug id holds no "/", "+" or "#". Write the id alone, not the topic.';

const login = {
  username: text().optional().describe('User name.'),
  password: text().optional().describe('Password; best read from the environment.'),
};

function together<Key extends string>(has: (key: Key) => boolean, problem: Problem, a: Key, b: Key): void {
  if (has(a) !== has(b)) problem(`"${a}" and "${b}" go together. Add the other.`, has(a) ? a : b);
}

const opcuaSchema = mapping(
  {
    type: z.literal('opcua'),
    endpoint: url(['opc.tcp'], 'opc.tcp://scada:4840').describe("The server's address."),
    security: choice(['sign-and-encrypt', 'sign', 'none']).default('sign-and-encrypt').describe('Message security.'),
    securityPolicy: choice([
      'Aes256_Sha256_RsaPss',
      'Aes128_Sha256_RsaOaep',
      'Basic256Sha256',
      'Basic256',
      'Basic128Rsa15',
    ])
      .optional()
      .describe('By default, the best of the first three that the server offers. The last two are obsolete.'),
    ...login,
    userCertificate: text().optional().describe('Log in with this certificate file, PEM or DER.'),
    userKey: text().optional().describe('The private key file of `userCertificate`.'),
    certificate: text().optional().describe("This application's certificate file, instead of the one that it makes."),
    key: text().optional().describe('The private key file of `certificate`.'),
    samplingInterval: milliseconds({ min: 0, max: 60 })
      .optional()
      .describe(
        'How often the server samples each node; 0 s is as fast as it can. By default 1 s, or less with a short window or `staleAfter`.',
      ),
    history: flag().default(true).describe("Fill outages from the server's history, where it has one."),
  },
  (has, problem) => {
    together(has, problem, 'username', 'password');
    together(has, problem, 'userCertificate', 'userKey');
    together(has, problem, 'certificate', 'key');
    if (has('username') && has('userCertificate'))
      problem('Log in with a user name or with a certificate. Remove one of them.', 'userCertificate');
  },
);

const broker = {
  url: url(['mqtt', 'mqtts', 'ws', 'wss'], 'mqtt://broker:1883').describe("The broker's address."),
  ...login,
  ca: text().optional().describe("The certificate file of the private CA that signed the broker's, PEM or DER."),
  certificate: text().optional().describe('The client certificate file, PEM or DER.'),
  key: text().optional().describe('The private key file of `certificate`.'),
  protocolVersion: scalar('3.1.1 or 5')
    .transform((written) => (written === '5.0' ? '5' : written))
    .pipe(choice(['3.1.1', '5']))
    .prefault('3.1.1')
    .describe('MQTT version: 3.1.1 or 5.'),
  clientId: text().optional().describe('By default, an id that stays the same for this data folder and connection.'),
  keepalive: milliseconds({ min: 1, max: 600 }).prefault('30 s').describe('How often the link is tested.'),
  maxMessagesPerSecond: number({ min: 1, whole: true })
    .prefault(50_000)
    .describe('Beyond this rate, QoS 1 messages wait at the broker and QoS 0 messages are dropped.'),
};

function brokerRules(has: (key: keyof typeof broker) => boolean, problem: Problem): void {
  together(has, problem, 'certificate', 'key');
  if (has('password') && !has('username')) problem('A password needs a user. Add "username".', 'password');
}

const mqttSchema = mapping(
  {
    type: z.literal('mqtt'),
    ...broker,
    persistent: flag().default(true).describe('The broker keeps QoS 1 messages while the daemon is away.'),
  },
  brokerRules,
);

const sparkplugSchema = mapping(
  {
    type: z.literal('sparkplug'),
    ...broker,
    group: text()
      .refine((id) => !NOT_IN_SPARKPLUG_ID.test(id), SPARKPLUG_ID_RULE)
      .describe('The Sparkplug group id.'),
    rebirth: flag()
      .default(true)
      .describe(
        'Ask an edge node to repeat its birth when its state is unknown. With false, nothing is ever published.',
      ),
  },
  brokerRules,
);

export const connectionsSchema = z.record(
  identifier().pipe(z.string()),
  z.discriminatedUnion('type', [opcuaSchema, mqttSchema, sparkplugSchema], {
    error: 'Write type: opcua, mqtt or sparkplug.',
  }),
);

export type OpcuaConnection = z.output<typeof opcuaSchema>;
export type MqttConnection = z.output<typeof mqttSchema>;
export type SparkplugConnection = z.output<typeof sparkplugSchema>;
export type BrokerConnection = MqttConnection | SparkplugConnection;
export type Connection = OpcuaConnection | MqttConnection | SparkplugConnection;

/** The keys of a tag that say where its values come from. */
export const addressFields = {
  from: text().optional().describe('The connection that feeds the tag. Without it, only history files do.'),
  node: text().optional().describe('OPC UA: the node id, such as `nsu=urn:plant;s=FI-101`. Sparkplug: the edge node.'),
  topic: text().optional().describe('MQTT: the topic.'),
  field: text().optional().describe('MQTT: the path of the value in a JSON payload, such as `wind.speed`.'),
  timeField: text().optional().describe("MQTT: the path of the value's time in a JSON payload."),
  timezone: text()
    .refine((zone) => IANAZone.isValidZone(zone), 'Not a time zone. Write UTC or an IANA name such as Europe/Sofia.')
    .optional()
    .describe("MQTT: the zone of times written without one. By default UTC if `timeField` says so, else the site's."),
  qualityField: text().optional().describe("MQTT: the path of the value's quality in a JSON payload."),
  goodQuality: text()
    .optional()
    .describe('MQTT: the qualities that mean good, with commas between. By default true, Good, OK and 192 to 219.'),
  device: text().optional().describe('Sparkplug: the device, unless the metric belongs to the node itself.'),
  metric: text().optional().describe("Sparkplug: the metric's name."),
};

const ADDRESS_KEYS: Record<string, { required: string[]; optional: string[] }> = {
  opcua: { required: ['node'], optional: [] },
  mqtt: { required: ['topic'], optional: ['field', 'timeField', 'timezone', 'qualityField', 'goodQuality'] },
  sparkplug: { required: ['node', 'metric'], optional: ['device'] },
};

const NODE_ID = /^(ns=\d{1,5};|nsu=[^;]+;)?(i=\d{1,10}|[sb]=.+|g=[\da-fA-F]{8}(-[\da-fA-F]{4}){3}-[\da-fA-F]{12})$/s;

/** Keys that mean nothing without another. */
const NEEDS = { timeField: 'field', qualityField: 'field', timezone: 'timeField', goodQuality: 'qualityField' };

/** What is wrong with the values of an address, by key. */
function addressProblems(type: string, tag: Record<string, unknown>): [key: string, message: string][] {
  const holds = (key: string, pattern: RegExp): boolean => typeof tag[key] === 'string' && pattern.test(tag[key]);
  if (type === 'opcua') {
    if (typeof tag.node !== 'string' || NODE_ID.test(tag.node)) return [];
    return [['node', `"${tag.node}" is not a node id. Write "nsu=urn:plant;s=FI-101" or "ns=2;i=1042".`]];
  }
  if (type === 'sparkplug')
    return ['node', 'device'].filter((key) => holds(key, NOT_IN_SPARKPLUG_ID)).map((key) => [key, SPARKPLUG_ID_RULE]);
  if (holds('topic', /[+#]/)) return [['topic', 'A wildcard would mix several instruments. Write one topic in full.']];
  return Object.entries(NEEDS)
    .filter(([key, needed]) => key in tag && !(needed in tag))
    .map(([key, needed]) => [key, `This goes with "${needed}". Add that, or remove this.`]);
}

/** Certificates on a plain link would be ignored, and the user would believe it encrypted. */
export function tlsFindings(link: Record<string, unknown>, ...path: string[]): Finding[] {
  const plain = /^(http|mqtt|ws):/i.exec(String(link.url))?.[1];
  if (!plain || !('ca' in link || 'certificate' in link)) return [];
  return [{ path: [...path, 'url'], message: `Certificates need TLS. Start it with ${plain}s://.` }];
}

/** Checks that each tag's address suits its connection. */
export function addressFindings({ raw }: Outline): Finding[] {
  const connections = keysOf(raw.connections);
  const ofTags = Object.entries(keysOf(raw.tags)).flatMap(([name, value]) => {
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
    return [
      ...required.filter((key) => !(key in tag)).map((key) => at(key, `Missing. A tag from ${type} needs "${key}".`)),
      ...written
        .filter((key) => !allowed.includes(key))
        .map((key) => at(key, `Not used with ${type}. Use ${allowed.join(', ')}.`)),
      ...addressProblems(type, tag).map(([key, message]) => at(key, message)),
    ];
  });
  return [
    ...Object.entries(connections).flatMap(([name, link]) => tlsFindings(keysOf(link), 'connections', name)),
    ...ofTags,
  ];
}
