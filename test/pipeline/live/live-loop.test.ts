import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { Health } from '../../../src/base/health.js';
import { createLog } from '../../../src/base/log.js';
import { LiveFeed } from '../../../src/pipeline/live/live-feed.js';
import { LiveLoop } from '../../../src/pipeline/live/live-loop.js';
import { OpenWindow } from '../../../src/pipeline/live/open-window.js';
import { Recorder } from '../../../src/pipeline/record/recorder.js';
import { adopt } from '../../../src/pipeline/versions/adopt.js';
import { Space } from '../../../src/store/space.js';
import { at, HEAT_LINE, openStore, plantOf, steady, T0, windowsOf } from '../../support/record.js';

beforeEach(() => vi.useFakeTimers({ now: T0 }));
afterEach(() => vi.useRealTimers());

function looping(onWindows, lines = [HEAT_LINE]) {
  const plant = plantOf({ lines, weather: undefined });
  const store = openStore();
  adopt(plant, store);
  const recorder = new Recorder(plant, store, { live: true });
  const parts = {
    feed: new LiveFeed(plant, store, recorder, T0),
    space: new Space(store.folder),
    health: new Health(),
  };
  const loop = new LiveLoop({ ...parts, log: createLog('silent'), onWindows });
  loop.start();
  onTestFinished(() => loop.stop());
  for (const sample of steady({ IN: 500, OUT: 400 }, 0, 120)) parts.feed.push(...sample);
  const troubles = () => Object.fromEntries(parts.health.troubles().map(({ part, problem }) => [part, problem]));
  return { ...parts, plant, store, recorder, troubles };
}

it('warns when free space runs low, until there is more', () => {
  const { space, troubles } = looping();
  const free = vi.spyOn(space, 'freeBytes').mockReturnValue(100e6);
  vi.advanceTimersByTime(6000);
  expect(troubles()).toEqual({ disk: expect.stringContaining('nearly full') });
  free.mockReturnValue(10e9);
  vi.advanceTimersByTime(6000);
  expect(troubles()).toEqual({});
});

it('gives up its reserve on a full disk, and leaves that room to the alarm', () => {
  const { feed, store, space, troubles } = looping();
  const reserved = () => existsSync(join(store.folder, 'steamloss.reserve'));
  vi.advanceTimersByTime(1000);
  expect(reserved()).toBe(true);
  store.db.connection.pragma('max_page_count = 1');
  for (const sample of steady({ IN: 500 }, -3000, -1, 1)) feed.push(...sample);
  const free = vi.spyOn(space, 'freeBytes').mockReturnValue(1e6);
  vi.advanceTimersByTime(1000);
  expect(reserved()).toBe(false);

  store.db.connection.pragma('max_page_count = 1000000');
  vi.advanceTimersByTime(20_000);
  expect(troubles()).toEqual({ disk: expect.stringContaining('database or disk is full') });
  expect(() => feed.flush()).toThrow();
  free.mockReturnValue(10e9);
  vi.advanceTimersByTime(10_000);
  expect([troubles(), reserved()]).toEqual([{}, true]);
});

it('goes on storing samples when a calculation fails, and does not blame the disk', () => {
  const { feed, recorder, store, troubles } = looping();
  const advance = vi.spyOn(recorder, 'catchUp').mockImplementation(() => {
    throw new Error('no root');
  });
  vi.advanceTimersByTime(70_000);
  expect(troubles()).toEqual({ windows: expect.stringContaining('no root') });
  expect(() => feed.flush()).not.toThrow();
  advance.mockRestore();
  vi.advanceTimersByTime(10_000);
  expect([troubles(), windowsOf(store).length]).toEqual([{}, 1]);
});

it('outlives a listener that throws', () => {
  const { store, troubles } = looping(() => {
    throw new Error('listener');
  });
  vi.advanceTimersByTime(130_000);
  expect([troubles(), windowsOf(store).length]).toEqual([{}, 2]);
});

it('notices that the clock was set back, takes samples by the old time too, and says that the record is ahead', () => {
  const { feed, troubles } = looping();
  vi.advanceTimersByTime(70_000);
  vi.setSystemTime(at(-86_400));
  vi.advanceTimersByTime(6000);
  expect(feed.push('IN', at(76), 500)).toBeUndefined();
  expect(troubles()).toEqual({ clock: expect.stringContaining('--drop-future') });
});

it("previews a small plant's open window at once, and a large one's from the last time it was worked out", () => {
  for (const count of [1, 60]) {
    vi.setSystemTime(T0);
    const { plant, feed, recorder } = looping(
      undefined,
      Array.from({ length: count }, (_, index) => ({ ...HEAT_LINE, id: `L${index}` })),
    );
    const open = new OpenWindow(plant, feed, recorder);
    const { windows } = open.read(at(20));
    expect(windows.map(({ measuredW }) => measuredW)).toEqual(Array(count).fill(100e3));
    vi.spyOn(performance, 'now').mockReturnValueOnce(-1);
    expect(open.read(at(21)).inputs.endMs).toBe(at(count === 1 ? 21 : 20));
    vi.restoreAllMocks();
  }
});
