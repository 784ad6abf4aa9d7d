import { z } from 'zod';
import { suggest } from '../../base/suggest.js';
import { choice, identifier, mapping, text, url } from '../yaml/fields.js';
import { itemsOf, keysOf, type Outline } from '../yaml/outline.js';
import type { Finding } from '../yaml/yaml-file.js';
import { serverName, tlsFindings } from './connections.js';

export const ALARM_KINDS = ['excess-loss', 'insulation', 'instrument', 'system'] as const;

const filters = {
  kinds: z.array(choice(ALARM_KINDS)).optional().describe('The kinds of alarm to send. Default: all. `[]` sends none.'),
  lines: z
    .array(identifier())
    .optional()
    .describe('The lines whose alarms to send. Default: all. An alarm that has no line always passes.'),
};

const access = {
  username: text().optional().describe('User name.'),
  password: text().optional().describe('Password; best read from the environment.'),
  ca: text().optional().describe("The certificate file of the private CA that signed the server's, PEM or DER."),
  serverName,
  certificate: text().optional().describe('The client certificate file, PEM or DER.'),
  key: text().optional().describe('The private key file of `certificate`.'),
};

const address = text().refine((value) => /^[^\p{Cc},;]*[^\s@]@[^\s@][^\p{Cc},;]*$/u.test(value), {
  error: ({ input }) => `${JSON.stringify(input)} is not one e-mail address. Write it as name@example.com.`,
});

export const addressesSchema = z.union(
  [address.transform((one) => [one]), z.array(address).min(1, 'Add an address.')],
  {
    error: 'Write an e-mail address, or a list of them.',
  },
);

const webhook = mapping({
  type: z.literal('webhook'),
  url: url(['http', 'https'], 'https://example.com/hook').describe('Receives each event by POST.'),
  format: choice(['json', 'teams', 'slack', 'google-chat', 'text'])
    .default('json')
    .describe('What the receiver expects.'),
  headers: z
    .record(
      z.string().regex(/^[\w-]+$/, "A header's name has letters, digits and hyphens only."),
      text().refine((value) => /^[ -~]*$/.test(value), "A header's value has printable ASCII only."),
    )
    .default({})
    .describe('Extra request headers, such as `Authorization`.'),
  ...access,
  ...filters,
});

const email = mapping({
  type: z.literal('email'),
  url: url(['smtp', 'smtps'], 'smtp://mail:587').describe('The mail server.'),
  starttls: choice(['required', 'offered', 'never'])
    .optional()
    .describe('When `smtp://` uses STARTTLS. Default: `required` with a login, else whenever it is `offered`.'),
  from: address.describe('The sender.'),
  to: addressesSchema.describe('One recipient or several.'),
  ...access,
  ...filters,
});

const mqtt = mapping({
  type: z.literal('mqtt'),
  url: url(['mqtt', 'mqtts', 'ws', 'wss'], 'mqtt://broker:1883').describe("The broker's address."),
  topic: text()
    .refine((topic) => !/[+#]/.test(topic), 'A topic to publish to has no "+" or "#". Take it out.')
    .default('steamloss/alarms')
    .describe('Receives each event as JSON, at QoS 1.'),
  ...access,
  ...filters,
});

export const notificationsSchema = z.record(
  identifier().pipe(z.string()),
  z.discriminatedUnion('type', [webhook, email, mqtt], { error: 'Write type: webhook, email or mqtt.' }),
);

/** A misspelt line would keep its alarms from the channel without a word. */
function unknownLines({ lines }: Record<string, unknown>, ids: string[]): Finding[] {
  return (Array.isArray(lines) ? lines : []).flatMap((line, index): Finding[] =>
    typeof line !== 'string' || ids.includes(line)
      ? []
      : [{ path: ['lines', index], message: `There is no line "${line}". ${suggest(line, ids)}` }],
  );
}

function unusedCertificates(channel: Record<string, unknown>): Finding[] {
  const plain = tlsFindings(channel);
  if (plain.length > 0) return plain;
  const [alone, ...both] = ['certificate', 'key'].filter((key) => key in channel);
  return alone && both.length === 0
    ? [{ path: [alone], message: '"certificate" and "key" go together. Add the other.' }]
    : [];
}

export function channelFindings({ raw }: Outline): Finding[] {
  const ids = itemsOf(raw.lines).map(({ id }) => String(id));
  return Object.entries(keysOf(raw.notifications)).flatMap(([name, channel]) =>
    [...unknownLines(keysOf(channel), ids), ...unusedCertificates(keysOf(channel))].map(({ path, message }) => ({
      path: ['notifications', name, ...path],
      message,
    })),
  );
}

export type WebhookChannel = z.output<typeof webhook>;
export type EmailChannel = z.output<typeof email>;
export type MqttChannel = z.output<typeof mqtt>;
export type Channel = WebhookChannel | EmailChannel | MqttChannel;
