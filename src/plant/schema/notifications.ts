import { z } from 'zod';
import { choice, identifier, mapping, text, url } from '../fields.js';
import { itemsOf, keysOf, type Outline } from '../outline.js';
import { suggest } from '../suggest.js';
import type { Finding } from '../yaml-file.js';

export const ALARM_KINDS = ['excess-loss', 'insulation', 'instrument', 'system'] as const;

const filters = {
  kinds: z.array(choice(ALARM_KINDS)).optional().describe('The kinds of alarm to send. Default: all. `[]` sends none.'),
  lines: z
    .array(identifier())
    .optional()
    .describe('The lines whose alarms to send. Default: all. An alarm that has no line always passes.'),
};

const login = {
  username: text().optional().describe('User name.'),
  password: text().optional().describe('Password; best read from the environment.'),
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
  url: url(['http', 'https'], 'https://example.com/hook').describe('Receives each event as a JSON POST.'),
  headers: z
    .record(
      z.string().regex(/^[\w-]+$/, "A header's name has letters, digits and hyphens only."),
      text().refine((value) => /^[ -~]*$/.test(value), "A header's value has printable ASCII only."),
    )
    .default({})
    .describe('Extra request headers, such as `Authorization`.'),
  ca: text().optional().describe('A PEM file with the private certificate authority of the receiver.'),
  ...login,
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
  ca: text().optional().describe('A PEM file with the private certificate authority of the mail server.'),
  ...login,
  ...filters,
});

const mqtt = mapping({
  type: z.literal('mqtt'),
  url: url(['mqtt', 'mqtts', 'ws', 'wss'], 'mqtt://broker:1883').describe("The broker's address."),
  topic: text()
    .refine((topic) => !/[+#]/.test(topic), 'A topic to publish to has no "+" or "#". Take it out.')
    .default('steamloss/alarms')
    .describe('Receives each event as JSON, at QoS 1.'),
  ca: text().optional().describe('A PEM file with the private certificate authority of the broker.'),
  ...login,
  ...filters,
});

export const notificationsSchema = z.record(
  identifier().pipe(z.string()),
  z.discriminatedUnion('type', [webhook, email, mqtt], { error: 'Write type: webhook, email or mqtt.' }),
);

/** A misspelt line would keep its alarms from the channel without a word. */
export function channelFindings({ raw }: Outline): Finding[] {
  const ids = itemsOf(raw.lines).map(({ id }) => String(id));
  return Object.entries(keysOf(raw.notifications)).flatMap(([name, channel]) => {
    const { lines } = keysOf(channel);
    return (Array.isArray(lines) ? lines : []).flatMap((line, index): Finding[] =>
      typeof line !== 'string' || ids.includes(line)
        ? []
        : [
            {
              path: ['notifications', name, 'lines', index],
              message: `There is no line "${line}". ${suggest(line, ids)}`,
            },
          ],
    );
  });
}

export type WebhookChannel = z.output<typeof webhook>;
export type EmailChannel = z.output<typeof email>;
export type MqttChannel = z.output<typeof mqtt>;
export type Channel = WebhookChannel | EmailChannel | MqttChannel;
