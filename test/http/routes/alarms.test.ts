import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { alarmRecord } from '../../../src/monitor/alarms/alarm.js';
import { testApp } from '../../support/app.js';
import { alarmOf, hold, smallPlant } from '../../support/small-plant.js';

const PATH = `/alarms/${encodeURIComponent(alarmOf().id)}`;

async function serve(...alarms) {
  const server = await testApp(smallPlant());
  hold(server);
  for (const alarm of alarms) server.store.alarms.save(alarm);
  return { ...server, state: async () => (await server.get('/overview')).json().lines[0].state };
}

it('records who acknowledged, and keeps the first name', async () => {
  const { post, get } = await serve(alarmOf());
  await post(`${PATH}/acknowledge`, { by: ' Shift A ', note: 'Crew sent' });
  await post(`${PATH}/acknowledge`, { by: 'Shift B' });
  expect((await get(PATH)).json()).toMatchObject({
    state: 'acknowledged',
    acknowledgedBy: 'Shift A',
    clearedAt: null,
    actions: [
      { action: 'acknowledge', by: 'Shift A', note: 'Crew sent' },
      { action: 'acknowledge', by: 'Shift B', note: null },
    ],
  });
});

it('shelves for the hours asked, and the overview shows each change at once', async () => {
  const { post, state } = await serve(alarmOf());
  expect(await state()).toBe('alarm');
  const { shelvedUntil, actions } = (await post(`${PATH}/shelve`, { by: 'A', hours: 8 })).json();
  expect(Date.parse(shelvedUntil) - Date.parse(actions[0].at)).toBe(8 * 3_600_000);
  expect(await state()).toBe('shelved');
  await post(`${PATH}/unshelve`, { by: 'A' });
  expect(await state()).toBe('alarm');
});

it('brings an alarm back when its shelving has run out', async () => {
  expect(await (await serve(alarmOf({ shelvedUntilMs: Date.now() - 1 }))).state()).toBe('alarm');
});

it('accepts a loss as the new normal once, and a broken instrument never', async () => {
  const { post, state } = await serve(alarmOf(), alarmOf({ id: 'frozen', kind: 'instrument', tag: 'F-in' }));
  expect((await post(`${PATH}/accept`, { by: 'A' })).json()).toMatchObject({ state: 'accepted', acceptable: false });
  expect((await post(`${PATH}/accept`, { by: 'A' })).json()).toMatchObject({
    statusCode: 400,
    message: expect.stringContaining('already cleared'),
  });
  expect((await post('/alarms/frozen/accept', { by: 'A' })).json().message).toContain('Shelve it instead');
  expect(await state()).toBe('instrument');
});

it('lists newest first, with the fields of the export, and filters', async () => {
  const old = alarmOf({ id: 'old', line: 'Heat', raisedAtMs: Date.UTC(2026, 0, 1), clearedAtMs: Date.UTC(2026, 0, 2) });
  const { get } = await serve(old, alarmOf({ id: 'new' }));
  const ids = async (query) => (await get(`/alarms?${query}`)).json().map(({ id }) => id);
  expect(await ids('')).toEqual(['new', 'old']);
  expect(await ids('active=true')).toEqual(['new']);
  expect(await ids('line=Heat')).toEqual(['old']);
  expect(await ids('from=2026-01-03')).toEqual(['new']);
  expect((await get('/alarms?active=false')).json()).toEqual([
    { ...alarmRecord(old), state: 'cleared', acceptable: false },
  ]);
});

it('keeps a name from running as a formula in the CSV', async () => {
  const { post, get } = await serve(alarmOf());
  await post(`${PATH}/acknowledge`, { by: '=1+1, "B"' });
  expect(parse((await get('/alarms.csv')).rawPayload, { bom: true, columns: true })[0].acknowledgedBy).toBe(
    `'=1+1, "B"`,
  );
});

it.each([
  ['leak', 'alarm'],
  ['meter', 'instrument'],
])('keeps the state "alarm" for an excess that is put down to a %s', async (what, diagnosedState) => {
  const diagnosis = { what, tag: 'F-in', section: null, probability: 0.9, atMs: Date.now(), others: [] };
  const { get } = await serve(alarmOf({ diagnosis }));
  expect((await get('/overview')).json().lines[0]).toMatchObject({ state: 'alarm', diagnosedState });
});
