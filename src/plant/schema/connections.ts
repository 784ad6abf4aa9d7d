import { z } from 'zod';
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
import type { Finding } from '../yaml/yaml-file.js';

export const NOT_IN_SPARKPLUG_ID = /[/+#]/;
export const SPARKPLUG_ID_RULE = 'A Sparkplug id holds no "/", "+" or "#". Write the id alone, not the topic.';

/** One address, or those of redundant servers in the order in which to try them. */
function addresses(schemes: readonly string[], example: string): z.ZodType<string[]> {
  const one = url(schemes, example);
  const list = z.array(one).min(1, 'Add an address.');
  return z.union([one.transform((address) => [address]), list], {
    error: ({ input }) => (Array.isArray(input) ? list : one).safeParse(input).error?.issues[0]?.message,
  });
}

export const serverName = text()
  .optional()
  .describe("The name to expect in the server's certificate, if it is not the one that is dialled.");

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
    endpoint: addresses(['opc.tcp'], 'opc.tcp://scada:4840').describe(
      "The server's address, or a list of redundant servers.",
    ),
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
    ca: text()
      .optional()
      .describe('Trust servers whose certificate this CA has signed. A file with its certificate, PEM or DER.'),
    serverName,
    userCertificate: text().optional().describe('Log in with this certificate file, PEM or DER.'),
    userKey: text().optional().describe('The private key file of `userCertificate`.'),
    certificate: text().optional().describe("This application's certificate file, instead of the one that it makes."),
    key: text().optional().describe('The private key file of `certificate`.'),
    samplingInterval: milliseconds({ min: 0, max: 60 })
      .optional()
      .describe(
        'How often the server samples each node; 0 s is as fast as it can. By default 1 s, or less with a short window or `staleAfter`.',
      ),
    poll: flag()
      .default(false)
      .describe('Read the nodes at each `samplingInterval`, even if the server has subscriptions.'),
    history: flag().default(true).describe("Fill outages from the server's history, where it has one."),
  },
  (has, problem) => {
    together(has, problem, 'username', 'password');
    together(has, problem, 'userCertificate', 'userKey');
    together(has, problem, 'certificate', 'key');
    if (has('serverName') && !has('ca')) problem('This goes with "ca". Add that, or remove this.', 'serverName');
    if (has('username') && has('userCertificate'))
      problem('Log in with a user name or with a certificate. Remove one of them.', 'userCertificate');
  },
);

const broker = {
  url: addresses(['mqtt', 'mqtts', 'ws', 'wss'], 'mqtt://broker:1883').describe(
    "The broker's address, or a list of redundant brokers.",
  ),
  ...login,
  ca: text().optional().describe("The certificate file of the private CA that signed the broker's, PEM or DER."),
  serverName,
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
    hostId: text()
      .refine((id) => !NOT_IN_SPARKPLUG_ID.test(id), SPARKPLUG_ID_RULE)
      .optional()
      .describe(
        'Be the primary host of this id, and publish its STATE. Only for nodes that have no other primary host.',
      ),
    rebirth: flag()
      .default(true)
      .describe(
        'Ask an edge node to repeat its birth when its state is unknown. With false, no command is ever published.',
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

/** Certificates on a plain link would be ignored, and the user would believe it encrypted. */
export function tlsFindings(link: Record<string, unknown>, ...path: string[]): Finding[] {
  if (link.security === 'none' && 'ca' in link)
    return [
      { path: [...path, 'ca'], message: 'With "security: none", no certificate is checked. Remove one of them.' },
    ];
  const plain = /(?:^|,)(http|mqtt|ws):/i.exec(String(link.url))?.[1];
  if (!plain || !['ca', 'certificate', 'serverName'].some((key) => key in link)) return [];
  return [{ path: [...path, 'url'], message: `Certificates need TLS. Start it with ${plain}s://.` }];
}
