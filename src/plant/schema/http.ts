import { z } from 'zod';
import { flag, mapping, number, refuse, scalar, text } from '../yaml/fields.js';

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);
}

const hostName = scalar('a host name such as steam.plant.example').transform((written, context): string =>
  /^[^\s/*@?#]+$/.test(written) && URL.canParse(`http://${written}`)
    ? new URL(`http://${written}`).hostname
    : refuse(context, `"${written}" is not a host name. Write the name alone, such as steam.plant.example.`),
);

export const httpSchema = mapping({
  host: text()
    .default('127.0.0.1')
    .describe('The address to listen on. Any but loopback needs `token` or `anonymous`.'),
  port: number({ min: 0, max: 65_535, whole: true }).default(8080).describe('The port; 0 takes any free one.'),
  token: scalar('a long random text')
    // The value is a secret, so the message does not repeat it.
    .refine(
      (token) => /^[\x21-\x7e]+$/.test(token),
      'A token is ASCII letters, digits and punctuation, without spaces. Make one with "openssl rand -hex 24".',
    )
    .optional()
    .describe('Sent as `Authorization: Bearer TOKEN`. Changes need it; so does viewing, unless `anonymous` is set.'),
  anonymous: flag().default(false).describe('Allows viewing without the token. Changes still need it.'),
  hosts: z
    .array(hostName)
    .default([])
    .describe('Further names by which the daemon is reached. They need `token` or `anonymous`.'),
  tls: mapping({
    cert: text().describe('The certificate chain, as a PEM file.'),
    key: text().describe('Its private key, as a PEM file without a passphrase.'),
  })
    .optional()
    .describe("Serves HTTPS instead of HTTP. Relative paths start from the plant file's folder."),
}).superRefine(({ host, hosts, token, anonymous }, context) => {
  if (token !== undefined || anonymous) return;
  const remedy = 'Add "token", or "anonymous: true" to let anyone view and no one change anything.';
  if (!isLoopback(host)) refuse(context, `Other machines can reach ${host}. ${remedy}`, 'host');
  else if (!hosts.every(isLoopback)) refuse(context, `Other machines can use these names. ${remedy}`, 'hosts');
});

export type HttpSettings = z.output<typeof httpSchema>;
