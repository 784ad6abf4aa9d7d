/** A plant whose every reading differs from the last, on servers that can be restarted, and a daemon that can be killed. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectAsync } from 'mqtt';
import { BIN } from './cli.js';
import { nodeOf } from './opcua-server.js';

const STEP_MS = 200;
/** Slower than the server samples its nodes, so that an undisturbed subscriber sees every value. */
const STEPS_PER_OPCUA_CHANGE = 4;

/** The connection of each line. The one named "forgetful" reads no history, so its outages can't be filled. */
export const LINES = Object.fromEntries(
  Object.entries({ broker: 10, historian: 3, forgetful: 2 }).flatMap(([from, count]) =>
    Array.from({ length: count }, (_, index) => [`${from}-${index}`, from]),
  ),
);

export const TAGS = Object.entries(LINES).flatMap(([line, from]) =>
  ['in', 'out'].map((side) => ({ name: `${line}-${side}`, from, side })),
);

export function faultPlant({ broker, opcua, influx, port }) {
  const address = ({ name, from }) =>
    from === 'broker' ? { topic: name, field: 'v', timeField: 't' } : { node: nodeOf(name) };
  const server = { type: 'opcua', endpoint: opcua.endpoint, security: 'none', samplingInterval: '0.05 s' };
  return JSON.stringify({
    site: { name: 'Faults', simulated: true },
    window: '1 s',
    lateness: '1 s',
    staleAfter: '60 s',
    http: { port },
    influx: { url: influx.url, database: 'steam' },
    connections: {
      broker: { type: 'mqtt', url: broker.url },
      historian: server,
      forgetful: { ...server, history: false },
    },
    tags: Object.fromEntries(TAGS.map((tag) => [tag.name, { unit: 'kW', from: tag.from, ...address(tag) }])),
    lines: Object.keys(LINES).map((id) => ({
      id,
      sources: [{ id: 'a', heat: `${id}-in` }],
      consumers: [{ id: 'b', heat: `${id}-out` }],
    })),
  });
}

/** `samples` lists all that it has sent. Like a good gateway, it keeps what the broker has not acknowledged. */
export async function startLoad(broker, opcua, random) {
  const client = await connectAsync(broker.url, { reconnectPeriod: 200 });
  client.on('error', () => undefined);
  const samples = [];
  let running = true;
  const done = (async () => {
    for (let step = 0; running; step++) {
      const timeMs = Date.now();
      for (const { name, from, side } of TAGS) {
        if (from !== 'broker' && step % STEPS_PER_OPCUA_CHANGE !== 0) continue;
        const value = (side === 'in' ? 2000 : 1000) + 500 * random();
        samples.push([name, timeMs, value]);
        if (from === 'broker') client.publish(name, JSON.stringify({ v: value, t: timeMs }), { qos: 1 });
        else opcua.set(name, value, { timeMs });
      }
      await sleep(STEP_MS);
    }
  })();
  const stop = () => {
    running = false;
    return done;
  };
  return { samples, stop, close: () => stop().then(() => client.endAsync(true)) };
}

export function killableDaemon(args, port) {
  let child;
  let exited;
  const daemon = {
    log: '',
    start() {
      child = spawn(process.execPath, [BIN, 'run', ...args], { stdio: ['ignore', 'ignore', 'pipe'] });
      exited = once(child, 'exit');
      child.stderr.on('data', (text) => {
        daemon.log += text;
      });
    },
    async kill() {
      child.kill('SIGKILL');
      const [code, signal] = await exited;
      if (signal !== 'SIGKILL') throw new Error(`The daemon ended by itself with ${code}: ${daemon.log.slice(-2000)}`);
    },
    /** The parts in trouble; "daemon" while it doesn't answer. */
    troubles: () =>
      fetch(`http://127.0.0.1:${port}/api/v1/ready`)
        .then(async (reply) => (await reply.json()).troubles.map(({ part }) => part))
        .catch(() => ['daemon']),
  };
  daemon.start();
  return daemon;
}

/** The same numbers in [0, 1) for the same seed (Park and Miller). */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}
