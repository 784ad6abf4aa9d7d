import { describe, expect, it, onTestFinished } from 'vitest';
import { Health } from '../../../src/base/health.js';
import { recompute } from '../../../src/pipeline/history/recompute.js';
import { requestRefill } from '../../../src/store/influx-refill.js';
import { INFLUX } from '../../../src/store/outbox.js';
import { mockInflux, writerFor } from '../../support/influx.js';
import { HEAT_LINE, openStore, plantOf, RUNNING, replayInto, STEAM_LINE, steady, T0 } from '../../support/record.js';

/** Ten windows of two lines wait for the mock. */
async function waiting(answer) {
  const mock = await mockInflux(answer);
  const plant = plantOf({ influx: mock.settings });
  const store = openStore();
  await replayInto(plant, store, steady(RUNNING, 0, 510));
  const writer = writerFor(plant, store);
  const health = new Health();
  const start = () => {
    writer.start(health);
    onTestFinished(() => writer.stop());
  };
  const lineWindows = () => [...mock.stored].filter((line) => line.startsWith('steam_line,')).length;
  return { mock, store, writer, health, start, lineWindows, setAside: () => store.outbox.setAsideOf(INFLUX) };
}

describe('the outbox, towards a mock of InfluxDB 2 and 3', () => {
  it('writes to /api/v2/write with the token, in milliseconds', async () => {
    const { mock, store, writer, lineWindows } = await waiting();
    await writer.drain();
    expect(mock.requests[0]).toMatchObject({
      url: '/api/v2/write?org=my+org&bucket=steam&precision=ms',
      headers: { authorization: 'Token secret' },
    });
    expect([...mock.stored][0]).toMatch(new RegExp(` ${T0}$`));
    expect([lineWindows(), store.outbox.count(INFLUX)]).toEqual([20, 0]);
  });

  it.each([
    [401, /401.*token/],
    [403, /403.*token/],
    [404, /404.*bucket/],
    [400, /400.*bucket/],
    [422, /422.*bucket/],
    [413, /413.*limits/],
    [500, /500.*fault is in the server/],
    [200, /200.*login page/],
  ])(
    'reports a server that answers %i to everything, and misses no window once it recovers',
    async (status, problem) => {
      const { mock, health, start, lineWindows, setAside } = await waiting(() => status);
      start();
      await expect
        .poll(() => health.troubles())
        .toMatchObject([{ part: 'influx', problem: expect.stringMatching(problem) }]);
      expect(mock.requests.length).toBeLessThan(60);
      mock.answer = () => 204;
      await expect.poll(lineWindows).toBe(20);
      await expect.poll(() => health.troubles()).toEqual([]);
      expect(setAside()).toEqual([]);
    },
  );

  it.each([
    ['seconds', () => '2'],
    ['a date', () => new Date(Date.now() + 3000).toUTCString()],
  ])('stays away as long as a 429 asks in %s', async (_name, retryAfter) => {
    const { mock, start, lineWindows } = await waiting();
    mock.answer = () => mock.requests.length === 1 && { status: 429, headers: { 'retry-after': retryAfter() } };
    start();
    await expect.poll(lineWindows).toBe(20);
    expect(mock.requests[1].atMs - mock.requests[0].atMs).toBeGreaterThan(1900);
  });

  it('splits a batch that is too large, and sets nothing aside', async () => {
    const { writer, lineWindows, setAside } = await waiting((lines) => lines.length > 7 && 413);
    await writer.drain();
    expect([lineWindows(), setAside()]).toEqual([20, []]);
  });

  it.each([400, 413, 422, 201])('sets aside only the points for which a whole batch gets %i', async (status) => {
    const isBad = (line) => line.startsWith('steam_line,line=H,') && line.endsWith(` ${T0}`);
    const body = JSON.stringify({ code: 'invalid', message: 'unable to parse' });
    const { store, writer, lineWindows, setAside } = await waiting((lines) => lines.some(isBad) && { status, body });
    await writer.drain();
    expect(setAside().map(({ payload }) => isBad(payload))).toEqual([true]);
    expect(setAside()[0].reason).toContain(status === 201 ? '201' : 'unable to parse');
    expect([lineWindows(), store.outbox.count(INFLUX)]).toEqual([19, 0]);
  });

  it('blames no point when the server breaks down halfway through the search', async () => {
    const { mock, store, writer, setAside } = await waiting();
    mock.answer = () => mock.requests.length !== 2 && 400;
    await expect(writer.drain()).rejects.toThrow('400');
    expect([setAside(), store.outbox.count(INFLUX)]).toEqual([[], 20]);
  });

  it('deletes the points of a removed line in one stretch', async () => {
    const { mock, store, writer } = await waiting();
    await recompute(plantOf({ influx: mock.settings, lines: [STEAM_LINE] }), store, T0);
    await writer.drain();
    const deletions = mock.requests
      .filter(({ url }) => url === '/api/v2/delete?org=my+org&bucket=steam')
      .map(({ text }) => JSON.parse(text));
    expect(deletions.filter(({ predicate }) => predicate.includes('steam_line'))).toEqual([
      {
        start: '2026-03-02T12:00:00.000Z',
        stop: '2026-03-02T12:09:59.999Z',
        predicate: '_measurement="steam_line" AND site="Test works" AND line="H"',
      },
    ]);
  });

  it('notes what a server without deletion keeps, but not while it refuses writes as well', async () => {
    const { mock, store, writer, setAside } = await waiting();
    await writer.drain();
    await recompute(plantOf({ lines: [HEAT_LINE], weather: undefined }), store, T0);
    mock.answer = () => 403;
    await expect(writer.drain()).rejects.toThrow('403');
    expect(setAside()).toEqual([]);
    mock.answer = (lines) => lines.length === 0 && 404;
    await writer.drain();
    expect(setAside().map(({ payload }) => payload)).toContainEqual(
      expect.stringMatching(/^delete steam_line.* of S from 2026-03-02T12:00/),
    );
    requestRefill(store, T0, false);
    expect(setAside()).toEqual([]);
  });
});
