// The daemon against a bare mqtt.js subscriber, both fed the same QoS 1 JSON messages over 1000 tags by Mosquitto.
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { connect } from 'mqtt';
import { Router } from '../dist/telemetry/mqtt/router.js';
import { result } from './result.js';
import { folder, freePort, measure, own, readingOf, startBare, startDaemon, storedIn, warmUp } from './subscribers.js';

const TAGS = 1000;

/** CPU for each id of a gateway's list, when every id has a tag. With a pass for each tag, it would grow tenfold. */
function costPerId(count) {
  const ids = Array.from({ length: count }, (_, index) => `Plant.PLC.T${index}`);
  const tags = ids.map((id) => ({ topic: 'gw', field: `values[?@.id=='${id}'].v`, timeField: 't', qualityField: 'q' }));
  const router = new Router(tags, 'UTC', () => ({ take: () => undefined }));
  const values = ids.map((id, v) => ({ id, v, q: true, t: Date.now() }));
  const message = {
    topic: 'gw',
    payload: Buffer.from(JSON.stringify({ timestamp: Date.now(), values })),
    receivedMs: Date.now(),
  };
  const before = process.cpuUsage();
  for (let done = 0; done < 300_000; done += count) router.route(message);
  const { user, system } = process.cpuUsage(before);
  return user + system;
}
const ratios = Array.from({ length: 7 }, () => costPerId(1000) / costPerId(100)).sort((a, b) => a - b);
result('MQTT, an id in a list of 1000, median of seven', ratios[3], 'times the CPU of one in a list of 100', 1.5);

const port = await freePort();
const url = `mqtt://127.0.0.1:${port}`;
const settings = [
  `user ${userInfo().username}`,
  `listener ${port} 127.0.0.1`,
  'allow_anonymous true',
  'max_queued_messages 1000000',
  'set_tcp_nodelay true',
];
writeFileSync(join(folder, 'mosquitto.conf'), `${settings.join('\n')}\n`);
const env = { PATH: `${process.env.PATH}${delimiter}/usr/sbin` };
own(spawn('mosquitto', ['-c', join(folder, 'mosquitto.conf')], { stdio: 'ignore', env })).on('error', () => {
  console.error('This benchmark needs Mosquitto.');
  process.exit(1);
});

const daemon = await startDaemon({ type: 'mqtt', url }, TAGS, (tag) => ({
  topic: `plant/T${tag}`,
  field: 'value',
  timeField: 'time',
}));
const bare = await startBare(`import { connect } from 'mqtt';
  const client = connect('${url}').on('connect', () => client.subscribe('plant/#', { qos: 1 }, () => console.error('Connected'))).on('message', () => {});`);

const publisher = connect(url).on('error', () => undefined);
const sentAtMs = [];
let perSecond = 1000;
let due = 0;
let lastMs = Date.now();
setInterval(() => {
  const nowMs = Date.now();
  // At most one message a tag in each turn, so that no two of a tag share a time.
  due = Math.min(due + ((nowMs - lastMs) * perSecond) / 1000, TAGS);
  lastMs = nowMs;
  for (; due >= 1 && publisher.connected; due--) {
    const tag = sentAtMs.push(nowMs) % TAGS;
    publisher.publish(`plant/T${tag}`, JSON.stringify({ value: readingOf(tag), time: nowMs }), { qos: 1 });
  }
}, 10);

await warmUp();
const runs = [];
for (const rate of [1000, 3000]) {
  perSecond = rate;
  runs.push({ rate, ...(await measure([daemon, bare])) });
}
perSecond = 0;
const stored = await storedIn(
  daemon,
  runs.map(({ span }) => span),
  sentAtMs,
);
for (const [index, { rate, span, seconds }] of runs.entries()) {
  const sent = sentAtMs.filter((timeMs) => timeMs >= span.startMs && timeMs < span.endMs).length;
  const name = `MQTT, ${rate} messages/s`;
  result(`${name}, bare subscriber`, (1e6 * seconds[1]) / sent, 'µs of CPU a message');
  result(`${name}, daemon`, seconds[0] / seconds[1], 'times that', 1.4);
  result(`${name}, not stored`, sent - stored[index], 'messages', 0);
}
process.exit();
