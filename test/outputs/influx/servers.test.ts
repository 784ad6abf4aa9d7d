import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { recompute } from '../../../src/pipeline/history/recompute.js';
import { requestRefill } from '../../../src/store/influx-refill.js';
import { INFLUX } from '../../../src/store/outbox.js';
import { writerFor } from '../../support/influx.js';
import {
  at,
  feedOn,
  HEAT_LINE,
  openStore,
  plantOf,
  play,
  RUNNING,
  replayInto,
  STEAM_LINE,
  sectionOf,
  steady,
  T0,
} from '../../support/record.js';
import { installed, startInflux, startVictoriaMetrics } from '../../support/servers.js';

async function replayed(changes, samples = steady(RUNNING, 0, 90)) {
  const plant = plantOf(changes);
  const store = openStore();
  await replayInto(plant, store, samples);
  return { plant, store, drain: () => writerFor(plant, store).drain() };
}

describe.skipIf(!installed('influxd'))('the outbox, towards InfluxDB 1.6', () => {
  let influx;
  beforeAll(async () => {
    influx = await startInflux();
  });
  afterAll(() => influx.stop('SIGKILL'));

  const site = (name, more = {}) => ({ site: { name }, influx: { url: influx.url, database: 'steam', ...more } });
  const select = (what, from, name, and = '') =>
    influx.query(`SELECT ${what} FROM ${from} WHERE site = '${name}' ${and}`);

  it('corrects a window for a late sample, and leaves no number where the value became unknown', async () => {
    const plant = plantOf(site('late'));
    const store = openStore();
    const feed = feedOn(plant, store);
    const sent = async () => {
      feed.tick(at(200 + sent.count++));
      await writerFor(plant, store).drain();
      return (await select('measuredW, quality', 'steam_line', 'late', `AND line = 'H'`)).map(
        ({ measuredW, quality }) => [measuredW, quality],
      );
    };
    sent.count = 0;
    play(feed, steady(RUNNING, 0, 180));
    expect(await sent()).toEqual([
      [100e3, 'good'],
      [100e3, 'good'],
      [100e3, 'good'],
    ]);
    expect(await select('airC', 'weather', 'late')).toHaveLength(3);

    feed.push('IN', at(15), 900);
    for (const sample of steady({ OUT: Number.NaN, AIR: Number.NaN }, 60, 90)) feed.push(...sample);
    expect(await sent()).toEqual([
      [200e3, 'good'],
      [null, 'missing'],
      [100e3, 'good'],
    ]);
    const times = async (what, from, and) => (await select(what, from, 'late', and)).map(({ time }) => time);
    expect(await times('airC', 'weather')).toEqual([T0, at(120)]);
    expect(await times('lossW', 'steam_section')).toEqual([T0, at(120)]);
    expect(await times('measuredGJ', 'steam_energy', `AND line = 'H'`)).toEqual([T0, at(120)]);
    expect(await times('measuredW', 'steam_line', `AND line = 'S'`)).toEqual([T0, at(60), at(120)]);
  });

  it('drops the lines and sections that a recompute removes', async () => {
    const { store, drain } = await replayed(site('removed'));
    await drain();
    const corrected = plantOf({ ...site('removed'), lines: [{ ...STEAM_LINE, sections: [sectionOf('S-2')] }] });
    await recompute(corrected, store, at(60));
    await writerFor(corrected, store).drain();
    const rows = async (what, from) =>
      (await select(what, from, 'removed')).map((row) => `${(row.time - T0) / 1000} ${row.section ?? row.line}`);
    expect(await rows('quality, line', 'steam_line')).toEqual(['0 H', '0 S', '60 S', '120 S']);
    expect(await rows('lossW, section', 'steam_section')).toEqual(['0 S-1', '60 S-2', '120 S-2']);
  });

  it('sets aside the points of a field that has another type there, and sends them with a refill', async () => {
    await influx.query('CREATE DATABASE conflict');
    await fetch(`${influx.url}/write?db=conflict&precision=ms`, {
      method: 'POST',
      body: `steam_section lossW="text" ${T0}`,
    });
    const { store, drain } = await replayed(site('x', { database: 'conflict' }));
    await drain();
    expect(
      store.outbox
        .setAsideOf(INFLUX)
        .map(({ payload, reason }) => [payload.split(',')[0], /type conflict/.test(reason)]),
    ).toEqual(Array(3).fill(['steam_section', true]));
    expect(await select('quality', 'conflict..steam_line', 'x')).toHaveLength(6);

    await influx.query('DROP DATABASE conflict; CREATE DATABASE conflict');
    requestRefill(store, at(60), false);
    await drain();
    expect(await select('lossW', 'conflict..steam_section', 'x')).toHaveLength(2);
  });

  it('lets new windows past a backlog that is older than the retention', async () => {
    await influx.query('CREATE DATABASE brief WITH DURATION 1d');
    const nowMs = Math.floor(Date.now() / 60_000) * 60_000 - 600_000;
    const old = steady({ IN: 500, OUT: 400 }, 0, 15_000).map(([tag, timeMs, value]) => [
      tag,
      timeMs - T0 + nowMs - 864e6,
      value,
    ]);
    const plant = plantOf({ ...site('x', { database: 'brief' }), lines: [HEAT_LINE], weather: undefined });
    const store = openStore();
    await replayInto(plant, store, [...old, ['IN', nowMs, 500], ['OUT', nowMs, 400]], Date.now());
    await writerFor(plant, store).drain();
    expect((await select('quality', 'brief..steam_line', 'x')).map(({ time }) => time)).toEqual([
      nowMs,
      nowMs + 60_000,
    ]);
  });

  it.each([
    ['a database', { database: 'nowhere' }, /404.*database not found/],
    ['a retention policy', { retentionPolicy: 'nowhere' }, /500.*retention policy not found/],
  ])('keeps everything when %s does not exist', async (_name, settings, problem) => {
    const { store, drain } = await replayed(site('x', settings));
    await expect(drain()).rejects.toThrow(problem);
    expect([store.outbox.count(INFLUX), store.outbox.setAsideOf(INFLUX)]).toEqual([6, []]);
  });

  it.each(['HP\\', 'A,B=C D', 'two\nlines'])('refuses the line id %j in the plant file', (id) => {
    expect(() => plantOf({ lines: [{ ...HEAT_LINE, id }] })).toThrow(/can't be an id/);
  });

  it('reads back, and deletes, a site whose name needs escaping', async () => {
    const name = `O'Neill, "Süd" a=b`;
    const { store, drain } = await replayed({ ...site(name), lines: [{ ...HEAT_LINE, id: 'Пара-1.2' }] });
    await drain();
    const read = () => influx.query(`SELECT quality, site, line FROM steam_line WHERE site =~ /Neill/`);
    expect(await read()).toMatchObject(Array(3).fill({ site: name, line: 'Пара-1.2' }));
    await recompute(plantOf({ ...site(name), lines: [STEAM_LINE] }), store, T0);
    await drain();
    expect(await read()).toMatchObject(Array(3).fill({ line: 'S' }));
  });

  it('counts no time twice when a line is renamed, at first without "formerly"', async () => {
    const { store, drain } = await replayed({ ...site('renamed'), lines: [STEAM_LINE] });
    await drain();
    const namesAfter = async (line, samples) => {
      const plant = plantOf({ ...site('renamed'), lines: [{ ...STEAM_LINE, id: 'North', ...line }] });
      await replayInto(plant, store, samples);
      await writerFor(plant, store).drain();
      const rows = await select('*', 'steam_line', 'renamed');
      expect(rows.map(({ startMs }) => startMs)).toEqual([0, 60, 120, 180, 240].map(at));
      return rows.map(({ line }) => line).join();
    };
    expect(await namesAfter({}, steady(RUNNING, 0, 210))).toBe('S,S,North,North,North');
    const sections = [{ ...sectionOf('Rack'), formerly: 'S-1' }];
    expect(await namesAfter({ formerly: 'S', sections }, [])).toBe('North,North,North,North,North');
    expect(await select('*', 'steam_section', 'renamed')).toMatchObject(
      Array(5).fill({ line: 'North', section: 'Rack' }),
    );
  });

  it('gets a price that is entered late, and a dated one from its date', async () => {
    const { store, drain } = await replayed({ ...site('priced'), lines: [HEAT_LINE] });
    await drain();
    const costsAt = async (heatPrice, samples = []) => {
      const plant = plantOf({ ...site('priced'), site: { name: 'priced', heatPrice }, lines: [HEAT_LINE] });
      await replayInto(plant, store, samples);
      await writerFor(plant, store).drain();
      return (await select('*', 'steam_line', 'priced')).map(({ costPerHour }) => costPerHour);
    };
    // 100 kW are 0.36 GJ an hour.
    expect(await costsAt('10 EUR/GJ')).toEqual(Array(3).fill(expect.closeTo(3.6, 1)));
    await costsAt('10 EUR/GJ', steady(RUNNING, 120, 210));
    expect(await costsAt('30 EUR/GJ')).toEqual(Array(5).fill(expect.closeTo(3.6, 1)));
    expect(await costsAt([{ from: '2026-03-01', price: '20 EUR/GJ' }])).toEqual(Array(5).fill(expect.closeTo(7.2, 1)));
  });

  it('delivers all of 40 000 lines that waited through an outage and a restart of ours', async () => {
    await influx.stop();
    const lines = Array.from({ length: 100 }, (_, index) => ({ ...HEAT_LINE, id: `L${index}` }));
    const { plant, store, drain } = await replayed(
      { ...site('outage'), lines, weather: undefined },
      steady({ IN: 500, OUT: 400 }, 0, 198 * 60, 60),
    );
    await expect(drain()).rejects.toThrow('ECONNREFUSED');
    store.close();
    await influx.start();
    await writerFor(plant, openStore(store.folder)).drain();
    for (const measurement of ['steam_line', 'steam_energy'])
      expect(await select('count("unknown")', measurement, 'outage')).toMatchObject([{ count: 20_000 }]);
  });
});

it.skipIf(!installed('influxd'))(
  'logs in to InfluxDB 1.6, and keeps everything while the password is wrong',
  async () => {
    const password = 'pä ss:&word';
    const influx = await startInflux({ password });
    onTestFinished(() => influx.stop('SIGKILL'));
    await influx.query(`CREATE USER writer WITH PASSWORD '${password}'; GRANT WRITE ON steam TO writer`);
    const settings = (changes) => ({
      influx: { url: influx.url, database: 'steam', username: 'writer', password, ...changes },
    });
    const { store, drain } = await replayed(settings({ password: 'wrong' }));
    await expect(drain()).rejects.toThrow('401');
    await writerFor(plantOf(settings()), store).drain();
    expect(await influx.query('SELECT quality FROM steam_line')).toHaveLength(6);

    await recompute(plantOf({ lines: [STEAM_LINE] }), store, T0);
    await writerFor(plantOf(settings({ username: 'admin' })), store).drain();
    expect(await influx.query('SELECT quality FROM steam_line')).toHaveLength(3);
  },
);

it.skipIf(!installed('victoria-metrics'))(
  'writes to VictoriaMetrics by /api/v2/write, and goes on though it deletes nothing',
  async () => {
    const server = await startVictoriaMetrics();
    onTestFinished(() => server.stop('SIGKILL'));
    const influx = { url: server.url, org: 'plant', bucket: 'steam', token: 'any' };
    const { store, drain } = await replayed({ influx });
    await drain();
    const losses = async () => {
      await fetch(`${server.url}/internal/force_flush`);
      const text = await (
        await fetch(`${server.url}/api/v1/export?start=0&match[]=steam_line_measuredW{line="H"}`)
      ).text();
      return text && JSON.parse(text);
    };
    await expect.poll(losses).toMatchObject({
      metric: { site: 'Test works' },
      values: [100e3, 100e3, 100e3],
      timestamps: [T0, at(60), at(120)],
    });

    await recompute(plantOf({ influx, lines: [STEAM_LINE] }), store, T0);
    await drain();
    expect([store.outbox.count(INFLUX), store.rewrites.count()]).toEqual([0, 0]);
    expect(store.outbox.setAsideOf(INFLUX).map(({ payload }) => payload)).toEqual([
      expect.stringMatching(/^delete steam_line.* of H /),
    ]);
  },
);
