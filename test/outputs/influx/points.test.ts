import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { pointsFor } from '../../../src/outputs/influx/points.js';
import { parsePlant } from '../../../src/plant/load.js';
import { influxKey } from '../../../src/store/influx-keys.js';
import { Store } from '../../../src/store/store.js';
import { scratch } from '../../support/folders.js';
import { installed, startInflux } from '../../support/servers.js';
import { LEAK, plantText } from '../notifications/fixtures.js';

let influx;

/** Writes an alarm of a site, and reads back every alarm that has its id. */
async function roundTrip(name, alarm) {
  const store = new Store(scratch());
  store.alarms.save(alarm);
  const lines = pointsFor(parsePlant(plantText({}, { name })), store, influxKey.alarm(alarm.id));
  store.close();
  const reply = await fetch(`${influx.url}/write?db=steam&precision=ms`, { method: 'POST', body: lines.join('\n') });
  expect([reply.status, await reply.text()]).toEqual([204, '']);
  return influx.query(`SELECT * FROM steam_alarm WHERE id = '${alarm.id}'`);
}

describe.skipIf(!installed('influxd'))('points in InfluxDB', () => {
  beforeAll(async () => {
    influx = await startInflux();
  });
  afterAll(() => influx.stop());

  it.each(['A,B=C D', 'say "hi', `it's`, '# not a comment', 'Нефтохим 🔥', 'x" y=1 '].map((text, id) => [text, id]))(
    'read back %j unchanged',
    async (text, id) => {
      const typed = `${text}\\"\\n\\`;
      const alarm = {
        ...LEAK,
        id: `text-${id}`,
        condition: `frozen/${typed}`,
        tag: typed,
        acknowledgedBy: typed,
        message: typed,
      };
      expect(await roundTrip(text, alarm)).toMatchObject([
        { time: LEAK.raisedAtMs, site: text, line: 'HP', tag: typed, acknowledgedBy: typed, message: typed },
      ]);
    },
  );

  it('let a line break start no point, and markup be no markup in an annotation', async () => {
    const message = '<b>A&B</b>\nsteam_alarm id="break" 1';
    expect(await roundTrip('Site', { ...LEAK, id: 'break', condition: message, message })).toMatchObject([
      {
        message: '<b>A&B</b> steam_alarm id="break" 1',
        messageHtml: '&#60;b&#62;A&#38;B&#60;/b&#62; steam_alarm id="break" 1',
      },
    ]);
  });

  it('follow an alarm through its life in one point', async () => {
    let alarm = { ...LEAK, id: 'life' };
    for (const [change, expected] of [
      [{}, { state: 'unacknowledged', active: true, alerting: 1 }],
      [{ acknowledgedAtMs: 1 }, { state: 'acknowledged', active: true, alerting: 1 }],
      [{ shelvedUntilMs: Date.now() + 3_600_000 }, { state: 'shelved', active: true, alerting: 0 }],
      [{ shelvedUntilMs: Date.now() - 1 }, { state: 'acknowledged', active: true, alerting: 1 }],
      [{ shelvedUntilMs: null }, { alerting: 1, unknown: expect.stringContaining('shelvedUntil') }],
      [{ clearedAtMs: 3 }, { state: 'cleared', active: false, alerting: 0 }],
    ]) {
      alarm = { ...alarm, ...change };
      expect(await roundTrip('Site', alarm)).toMatchObject([expected]);
    }
  });
});
