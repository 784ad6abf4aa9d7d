import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { deliver } from '../../../src/outputs/notifications/deliver.js';
import { testNotice } from '../../../src/pipeline/notices/notice.js';
import { parsePlant } from '../../../src/plant/load.js';
import { scratch } from '../../support/folders.js';
import { smtpError } from '../../support/smtp.js';
import { makeCertificates } from '../../telemetry/certificates.js';
import { allChannels, broker, email, mailServer, plantText, webhook } from './fixtures.js';

const folder = scratch();
makeCertificates(folder);
const ca = 'ca.crt';
const read = (name) => readFileSync(join(folder, name));
const tls = { key: read('server.key'), cert: read('server.crt') };
const LOGIN = { username: 'steam', password: 'p@ss:w/rd' };

/** The error of one attempt, or null. */
function attempt(channel) {
  const plant = parsePlant(plantText({ channel }), join(folder, 'plant.yaml'));
  return deliver(plant, plant.notifications.channel, testNotice(plant.site, 0)).then(
    () => null,
    (error) => error,
  );
}

describe('one attempt at delivery', () => {
  it('trusts a private authority only when the channel names it', async () => {
    const { channels, mail } = await allChannels({ tls, ca });
    const implicit = await mailServer({ ...tls, secure: true });
    for (const channel of [...Object.values(channels), email(implicit.url, { ca })]) {
      expect((await attempt({ ...channel, ca: undefined })).message).toMatch(/unable to verify/);
      expect((await attempt({ ...channel, ca: 'absent.pem' })).message).toContain("Can't read a certificate");
      expect(await attempt(channel)).toBeNull();
    }
    expect([...mail.messages, ...implicit.messages]).toMatchObject([{ secure: true }, { secure: true }]);
  });

  it('shows its own certificate to a server that wants one', async () => {
    const { channels } = await allChannels({ tls: { ...tls, ca: read(ca), requestCert: true }, ca });
    for (const channel of [channels.hook, channels.bus]) {
      expect(await attempt(channel)).toBeInstanceOf(Error);
      expect(await attempt({ ...channel, certificate: 'client.crt', key: 'client.key' })).toBeNull();
    }
  });

  it('logs in with the keys, or with what the address holds', async () => {
    const logins = [];
    const hook = await webhook(({ headers }) => [logins.push(atob(headers.authorization.slice(6))) && 200]);
    const mail = await mailServer({
      ...tls,
      onAuth: ({ username, password }, _, reply) => reply(null, { user: logins.push(`${username}:${password}`) }),
    });
    const bus = await broker({
      authenticate: (_, username, password, reply) => reply(null, logins.push(`${username}:${password}`) > 0),
    });
    for (const channel of [
      { type: 'webhook', url: hook.url },
      email(mail.url, { ca }),
      { type: 'mqtt', url: bus.url },
    ]) {
      expect(await attempt({ ...channel, ...LOGIN })).toBeNull();
      expect(await attempt({ ...channel, url: channel.url.replace('//', '//steam:p%40ss%3Aw%2Frd@') })).toBeNull();
    }
    expect(logins).toEqual(Array(6).fill('steam:p@ss:w/rd'));
  });

  it('sends a mail password in the clear only when told to', async () => {
    const seen = [];
    const mail = await mailServer({
      allowInsecureAuth: true,
      onAuth: ({ password }, _, reply) => reply(null, { user: seen.push(password) }),
    });
    expect((await attempt(email(mail.url, LOGIN))).message).toContain('STARTTLS');
    expect(seen).toEqual([]);
    expect(await attempt(email(mail.url, { ...LOGIN, starttls: 'never' }))).toBeNull();
    expect(seen).toEqual([LOGIN.password]);
  });

  it('shows no secret, even when the server echoes it', async () => {
    const hook = await webhook(({ url, headers }) => [403, {}, url + headers.authorization]);
    const mail = await mailServer({
      ...tls,
      onAuth: ({ password }, _, reply) => reply(smtpError(535, `Bad ${password}`)),
    });
    const bus = await broker({ authenticate: (_client, _name, _password, reply) => reply(null, false) });
    const errors = [
      await attempt({
        type: 'webhook',
        url: `${hook.url}/T0/s3cret?sig=k3y`,
        headers: { Authorization: 'Bearer t0k' },
      }),
      await attempt(email(mail.url, { ca, ...LOGIN })),
      await attempt({ type: 'mqtt', url: bus.url.replace('//', '//steam:s3cret@') }),
    ];
    expect(hook.requests).toMatchObject([{ url: '/T0/s3cret?sig=k3y', headers: { authorization: 'Bearer t0k' } }]);
    expect(errors.map(({ message }) => message)).toEqual([
      `${hook.url}: it answered 403 Forbidden`,
      `${mail.url}: Invalid login: 535 Bad ***`,
      `${bus.url}: Connection refused: Not authorized`,
    ]);
  });

  it('follows no redirect, which would pass the headers on', async () => {
    const other = await webhook();
    const hook = await webhook(() => [307, { location: other.url }]);
    expect((await attempt({ type: 'webhook', url: hook.url })).message).toContain('write the final address');
    expect(other.requests).toEqual([]);
  });

  it('passes on Retry-After', async () => {
    const hook = await webhook(() => [429, { 'retry-after': '90' }]);
    expect((await attempt({ type: 'webhook', url: hook.url })).waitMs).toBe(90_000);
  });

  it('counts a message as unsent when the broker hangs up on it', async () => {
    const bus = await broker({ authorizePublish: (_client, _packet, reply) => reply(new Error('No')) });
    expect((await attempt({ type: 'mqtt', url: bus.url })).message).toContain('closed before');
  });
});
