import { isIP } from 'node:net';
import { z } from 'zod';
import { ROLES } from '../../base/roles.js';
import { choice, flag, mapping, number, refuse, scalar, text } from '../yaml/fields.js';

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);
}

const hostName = scalar('a host name such as steam.plant.example').transform((written, context): string =>
  /^[^\s/*@?#]+$/.test(written) && URL.canParse(`http://${written}`)
    ? new URL(`http://${written}`).hostname
    : refuse(context, `"${written}" is not a host name. Write the name alone, such as steam.plant.example.`),
);

const addressRange = scalar('an IP address, or a range such as 10.1.0.0/24').refine((written) => {
  const [, address = '', prefix = 1] = /^([^/%]+)(?:\/([1-9]\d*))?$/.exec(written) ?? [];
  return isIP(address) !== 0 && Number(prefix) <= (isIP(address) === 4 ? 32 : 128);
}, "Write the proxy's IP address, or a range such as 10.1.0.0/24.");

const proxySchema = mapping({
  addresses: z
    .array(addressRange)
    .min(1, "Add the proxy's address.")
    .describe('The addresses or ranges from which the proxy connects. Whoever connects from one can claim any name.'),
  header: text()
    .refine((name) => /^[\w-]+$/.test(name), "Write the header's name alone, such as Remote-User.")
    .describe("The header in which it gives the person's name, such as `Remote-User`."),
  role: choice(ROLES)
    .optional()
    .describe('The role of a name that has no account. Default: that of someone who has not signed in.'),
});

export const httpSchema = mapping({
  host: text()
    .default('127.0.0.1')
    .describe('The address to listen on. Any but loopback needs `token`, `anonymous`, `accounts` or `proxy`.'),
  port: number({ min: 0, max: 65_535, whole: true }).default(8080).describe('The port; 0 takes any free one.'),
  token: scalar('a long random text')
    // The value is a secret, so the message does not repeat it.
    .refine(
      (token) => /^[\x21-\x7e]+$/.test(token),
      'A token is ASCII letters, digits and punctuation, without spaces. Make one with "openssl rand -hex 24".',
    )
    .optional()
    .describe('Sent as `Authorization: Bearer TOKEN`. It has the role `engineer`. See [access](access.md).'),
  anonymous: flag().default(false).describe('Lets anyone view. Changes still need the token or an account.'),
  accounts: flag()
    .default(false)
    .describe('Asks people to sign in even while there is no account. Any account has that effect too.'),
  proxy: proxySchema.optional().describe('A reverse proxy that signs people in, and is trusted to say who they are.'),
  hosts: z
    .array(hostName)
    .default([])
    .describe('Further names by which the daemon is reached. They need the same as an address off loopback.'),
  tls: mapping({
    cert: text().describe('The certificate chain, as a PEM file.'),
    key: text().describe('Its private key, as a PEM file without a passphrase.'),
  })
    .optional()
    .describe("Serves HTTPS instead of HTTP. Relative paths start from the plant file's folder."),
}).superRefine(({ host, hosts, token, anonymous, accounts, proxy }, context) => {
  if (token !== undefined || anonymous || accounts || proxy) return;
  const remedy =
    'Add "token", or "anonymous: true" to let anyone view and no one change anything, or "accounts: true" to have people sign in.';
  if (!isLoopback(host)) refuse(context, `Other machines can reach ${host}. ${remedy}`, 'host');
  else if (!hosts.every(isLoopback)) refuse(context, `Other machines can use these names. ${remedy}`, 'hosts');
});

export type HttpSettings = z.output<typeof httpSchema>;
