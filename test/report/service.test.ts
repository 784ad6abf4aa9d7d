import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Health } from '../../src/base/health.js';
import { createLog } from '../../src/base/log.js';
import { parsePlant } from '../../src/plant/load.js';
import { reportListing } from '../../src/report/listing.js';
import { makeReport } from '../../src/report/make.js';
import { ReportService } from '../../src/report/service.js';
import { ReportStore } from '../../src/store/reports.js';
import { startDaemon } from '../support/cli.js';
import { smtpError, startSmtp } from '../support/smtp.js';
import { hours, plain, plantFile, recordOf } from './plants.js';

const JANUARY = ['2025-01-01T00:00+02:00', '2025-02-01T00:00+02:00'];
const APRIL = ['2025-04-01T00:00+03:00', '2025-05-01T00:00+03:00'];

let smtp;
const running = [];
beforeEach(async () => {
  smtp = await startSmtp();
});
afterEach(async () => {
  vi.useRealTimers();
  for (const each of running.splice(0)) await each.stop();
  await smtp.stop();
});

const mailing = (email = {}) => ({
  site: { name: 'Płock' },
  notifications: {
    office: { type: 'email', url: smtp.url, from: 'a@example.com', to: 'shift@example.com', kinds: [] },
  },
  reports: { email: { channel: 'office', to: 'energy@example.com', ...email } },
});

const filed = ({ store }) =>
  new ReportStore(store.db).list().map((each) => `${each.month} r${each.revision} ${each.mail}`);

function start({ plant, store }) {
  const health = new Health();
  const service = new ReportService({ plant, store, health, log: createLog('silent') });
  service.start();
  running.push(service);
  return Object.assign(service, { health });
}

it('catches up on missed months, mails each once, and files a recompute as a revision', async () => {
  const record = recordOf(mailing(), [...hours('HP', ...JANUARY), ...hours('HP', ...APRIL)]);
  const daemon = await startDaemon(['run', ...record.args]);
  running.push(daemon);
  await expect.poll(() => filed(record)).toEqual(['2025-04 r1 sent', '2025-01 r1 sent']);
  expect(daemon.stderr).toContain('There is no data for 2025-02, so it has no report.');
  const served = await fetch(`${daemon.url}/api/v1/reports/2025-04/report.pdf`);
  const pdf = Buffer.from(await served.arrayBuffer());
  expect(await daemon.stop()).toBe(0);

  const [january, april] = smtp.messages;
  expect(january.subject).toBe('Płock: Heat loss report, January 2025');
  expect(april.to).toEqual(['energy@example.com']);
  expect(plain(april.text)).toMatch(/Loss: 259\.2 GJ.*\nCost: 2592 EUR/);
  expect(april.attachments.map(({ filename }) => filename)).toEqual([
    'report-2025-04-r1.pdf',
    'report-2025-04-r1.xlsx',
  ]);
  expect(april.attachments[0].content.equals(pdf)).toBe(true);
  expect(existsSync(join(record.folder, 'reports', '2025-04', 'revision-1', 'report.pdf'))).toBe(true);

  record.save(hours('HP', ...APRIL, { measuredW: 2e5 }));
  await start(record).catchUp();
  expect(filed(record)).toEqual(['2025-04 r2 null', '2025-04 r1 sent', '2025-01 r1 sent']);
  expect(smtp.messages).toHaveLength(2);
});

it('keeps the mail through an outage and a restart, and sends revisions on request', async () => {
  const record = recordOf(mailing({ revisions: true }), hours('HP', ...APRIL));
  smtp.refusal = smtpError(451, 'Try later');
  const first = start(record);
  await expect.poll(() => first.health.troubles()[0]?.problem).toMatch(/can't be sent.*451/);
  await first.stop();

  const second = start(record);
  await expect.poll(() => second.health.troubles()).toHaveLength(1);
  smtp.refusal = null;
  await expect.poll(() => filed(record)).toEqual(['2025-04 r1 sent']);
  expect(second.health.troubles()).toEqual([]);
  await second.stop();

  record.save(hours('HP', ...APRIL, { measuredW: 2e5 }));
  start(record);
  await expect.poll(() => smtp.messages).toHaveLength(2);
  expect(smtp.messages[1].subject).toMatch(/April 2025, revision 2$/);
  expect(plain(smtp.messages[1].text)).toMatch(/replaces revision 1 of .*, which gave 259\.2 GJ/);
});

it('says so, and stops trying, when the server refuses the message for good', async () => {
  const record = recordOf(mailing(), hours('HP', ...APRIL));
  smtp.refusal = smtpError(552, 'Too large');
  const service = start(record);
  await expect.poll(() => service.health.troubles()[0]?.problem).toMatch(/2025-04 was refused.*552/);
  expect(filed(record)).toEqual(['2025-04 r1 refused']);
});

it("files a month by the schedule, once the delay after the site's midnight has passed", async () => {
  const record = recordOf({}, hours('HP', ...APRIL));
  vi.useFakeTimers({ now: Date.parse('2025-05-01T00:59:58+03:00'), toFake: ['Date'], shouldAdvanceTime: true });
  await start(record).catchUp();
  expect(filed(record)).toEqual([]);
  await expect.poll(() => filed(record)).toEqual(['2025-04 r1 null']);
});

it("sends last month's report, and no older one, when e-mail is set up later", async () => {
  const record = recordOf({}, [...hours('HP', ...JANUARY), ...hours('HP', ...APRIL)]);
  vi.useFakeTimers({ now: Date.parse('2025-05-10T12:00Z'), toFake: ['Date'], shouldAdvanceTime: true });
  for (const month of ['2025-01', '2025-04']) await makeReport(record.plant, record.store, month, Date.now());
  start({ ...record, plant: parsePlant(plantFile(mailing())) });
  await expect.poll(() => filed(record)).toEqual(['2025-04 r1 sent', '2025-01 r1 null']);
});

it('stops in the middle of a report, and leaves nothing half filed', async () => {
  const record = recordOf({}, hours('HP', ...APRIL));
  const service = start(record);
  await new Promise(setImmediate);
  await service.stop();
  expect(filed(record)).toEqual([]);
  expect(service.health.troubles()).toEqual([]);
});

/** Moves the clock, and lets the service look. */
async function lookAt(service, time) {
  await service.catchUp();
  vi.setSystemTime(Date.parse(time));
  await service.catchUp();
}

const LIVE = {
  connections: { field: { type: 'mqtt', url: 'mqtt://127.0.0.1:1' } },
  tags: Object.fromEntries(['in', 'out'].map((end) => [`HP.${end}`, { unit: 'kW', from: 'field', topic: end }])),
};
const lastDay = (hour) => `2025-04-30T${hour}:00+03:00`;
const mayDay = (time) => `2025-05-01T${time}+03:00`;
const mailedGJ = () => smtp.messages.map(({ text }) => Number(/Loss: ([\d.]+) GJ/.exec(plain(text))[1]));

it("waits for a source's backlog, also when someone has filed the month meanwhile", async () => {
  const record = recordOf({ ...mailing(), ...LIVE }, hours('HP', APRIL[0], lastDay('00')));
  vi.useFakeTimers({ now: Date.parse(mayDay('06:00')), toFake: ['Date'] });
  const service = start(record);
  service.health.report('source:field', 'Not connected yet.');
  await lookAt(service, mayDay('09:00'));
  expect(filed(record)).toEqual([]);
  await makeReport(record.plant, record.store, '2025-04', Date.now());

  service.health.report('source:field', null);
  await lookAt(service, mayDay('09:00:30'));
  record.save(hours('HP', lastDay('00'), lastDay('12'), { measuredW: 1e6 }));
  await lookAt(service, mayDay('09:01:20'));
  record.save(hours('HP', lastDay('12'), APRIL[1], { measuredW: 1e6 }));
  await lookAt(service, mayDay('09:02:10'));
  expect(filed(record)).toEqual(['2025-04 r1 due']);

  await lookAt(service, mayDay('09:09'));
  await expect.poll(() => filed(record)).toEqual(['2025-04 r2 sent', '2025-04 r1 null']);
  // 29 days at 100 kW and one at 1 MW.
  expect(mailedGJ()).toEqual([337]);
});

it('is not held up for good by a source that stays away', async () => {
  const record = recordOf({ ...LIVE, keepSamples: '30 d' }, hours('HP', APRIL[0], lastDay('00')));
  vi.useFakeTimers({ now: Date.parse(mayDay('06:00')), toFake: ['Date'] });
  const service = start(record);
  service.health.report('source:field', 'No answer.');
  await lookAt(service, '2025-05-03T05:00+03:00');
  expect(filed(record)).toEqual([]);
  await lookAt(service, '2025-05-03T07:00+03:00');
  expect(filed(record)).toEqual(['2025-04 r1 null']);
});

it.each([
  ['no data came under it', []],
  ['data came under it', hours('HP', mayDay('01:00'), mayDay('02:00'))],
])('mails a month again when it is really over, after a wrong clock and %s', async (_, future) => {
  const twentieth = '2025-04-20T00:00+03:00';
  const record = recordOf(mailing(), [...hours('HP', APRIL[0], twentieth), ...future]);
  vi.useFakeTimers({ now: Date.parse(mayDay('02:00')), toFake: ['Date'] });
  const service = start(record);
  await expect.poll(() => filed(record)).toEqual(['2025-04 r1 sent']);

  await lookAt(service, twentieth);
  expect(reportListing(record.plant, record.store, Date.now()).months[0]).toMatchObject({ state: 'to-date' });
  record.save(hours('HP', twentieth, APRIL[1], { measuredW: 2e5 }));
  await lookAt(service, mayDay('01:10'));
  await expect.poll(() => filed(record)).toEqual(['2025-04 r2 sent', '2025-04 r1 sent']);
  // 19 days at 100 kW, and then 11 at 200 kW.
  expect(mailedGJ()).toEqual([259.2, 354.2]);

  record.save(hours('HP', twentieth, APRIL[1], { measuredW: 3e5 }));
  await lookAt(service, '2025-05-03T00:00+03:00');
  expect(filed(record)[0]).toBe('2025-04 r3 null');
});

it('mails nothing twice for a clock that was set into the past', async () => {
  const record = recordOf(mailing(), hours('HP', ...APRIL));
  vi.useFakeTimers({ now: Date.parse(mayDay('02:00')), toFake: ['Date'] });
  const service = start(record);
  await expect.poll(() => filed(record)).toEqual(['2025-04 r1 sent']);
  await lookAt(service, '2020-01-01T00:00Z');
  await lookAt(service, mayDay('03:00'));
  expect(filed(record)).toEqual(['2025-04 r1 sent']);
});
