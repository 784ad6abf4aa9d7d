/** The HTTP server on a record, with the real live feed behind it but no sources and no timers. */
import { afterAll } from 'vitest';
import { Health } from '../../src/base/health.js';
import { createLog } from '../../src/base/log.js';
import { buildApp } from '../../src/http/app.js';
import { LiveFeed } from '../../src/pipeline/live/live-feed.js';
import { OpenWindow } from '../../src/pipeline/live/open-window.js';
import { Recorder } from '../../src/pipeline/record/recorder.js';
import { adopt } from '../../src/pipeline/versions/adopt.js';
import { parsePlant } from '../../src/plant/load.js';
import { Store } from '../../src/store/store.js';
import { scratch } from './folders.js';

const opened = [];
afterAll(async () => {
  for (const each of opened) await each.close();
});

/**
 * `plant` is a loaded plant or the text of a plant file; `data` is a data folder, new unless given.
 * `get`, `post` and `upload` take a path below /api/v1 and give Fastify's injected reply (`statusCode`, `json()`).
 * `listen` opens a loopback port and gives its address. All is closed when the test file ends.
 */
export async function testApp(plant, { data = scratch(), log = createLog('silent') } = {}) {
  const loaded = typeof plant === 'string' ? parsePlant(plant) : plant;
  const store = new Store(data);
  const health = new Health();
  adopt(loaded, store);
  const recorder = new Recorder(loaded, store, { live: true });
  const feed = new LiveFeed(loaded, store, recorder, Date.now());
  const open = new OpenWindow(loaded, feed, recorder);
  const live = {
    open: () => open.read(Date.now()),
    lastSample: (tag) => feed.lastSample(tag),
    connections: () => [],
  };
  const app = await buildApp({ plant: loaded, store, health, live, log });
  const send = (method, path, payload, headers) => app.inject({ method, url: `/api/v1${path}`, payload, headers });
  const handle = {
    app,
    plant: loaded,
    store,
    health,
    feed,
    live,
    get: (path, headers = {}) => send('GET', path, undefined, headers),
    post: (path, body, headers = {}) => send('POST', path, body, headers),
    upload: (path, bytes, headers = {}) =>
      send('POST', path, bytes, { 'content-type': 'application/octet-stream', ...headers }),
    listen: () => app.listen({ host: '127.0.0.1', port: 0 }),
    close: async () => {
      open.stop();
      await app.close();
      store.close();
    },
  };
  opened.push(handle);
  return handle;
}
