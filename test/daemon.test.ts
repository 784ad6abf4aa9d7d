/** STEAMLOSS_FAULTS and STEAMLOSS_FAULT_SEED make a longer or a different run. */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { parsePlant } from '../src/plant/load.js';
import { faultPlant, killableDaemon, LINES, seeded, startLoad, TAGS } from './support/faults.js';
import { scratch } from './support/folders.js';
import { startOpcuaServer } from './support/opcua-server.js';
import { openStore, replayInto, windowsOf } from './support/record.js';
import { freePort, installed, startInflux, startMosquitto } from './support/servers.js';

const FAULTS = Number(process.env.STEAMLOSS_FAULTS ?? 12);
const SEED = Number(process.env.STEAMLOSS_FAULT_SEED ?? 20_220_473);
const KINDS = ['daemon', 'broker', 'daemon', 'opcua', 'daemon', 'influx'];
const PATIENTLY = { timeout: 180_000, interval: 250 };
/** A gap begins where the data was last known to be complete, which is a little before the fault. */
const GAP_LEAD_MS = 10_000;

const wholeSecond = () => 1000 * Math.ceil(Date.now() / 1000);
const keyOf = ({ line, startMs }) => `${line} ${startMs}`;

async function startSite() {
  const [broker, influx, opcua, port] = await Promise.all([
    startMosquitto(
      (folder) => `allow_anonymous true\npersistence true\npersistence_location ${folder}/\nmax_queued_messages 0`,
    ),
    startInflux(),
    startOpcuaServer({ history: true, values: Object.fromEntries(TAGS.map(({ name }) => [name, 0])) }),
    freePort(),
  ]);
  onTestFinished(() => Promise.all([broker.stop(), influx.stop('SIGKILL'), opcua.stop()]));
  const source = faultPlant({ broker, opcua, influx, port });
  const folder = scratch({ 'plant.yaml': source });
  const data = join(folder, 'data');
  const daemon = killableDaemon(['--config', join(folder, 'plant.yaml'), '--data', data], port);
  onTestFinished(() => daemon.kill());
  await expect.poll(daemon.troubles, PATIENTLY).toEqual([]);
  const load = await startLoad(broker, opcua, seeded(SEED + 1));
  onTestFinished(() => load.close());
  return { broker, influx, opcua, daemon, load, data, plant: parsePlant(source) };
}

/** Faults of different kinds overlap. Returns their counts, and the spans in which OPC UA could not be read. */
async function inflictFaults(site) {
  const { daemon } = site;
  const random = seeded(SEED);
  const kinds = Array.from({ length: FAULTS }, (_, index) => [random(), KINDS[index % KINDS.length]]).sort(
    ([a], [b]) => a - b,
  );
  const counts = {};
  const blind = [];
  const underWay = {};
  const reading = async () => (await daemon.troubles()).filter((part) => /daemon|forgetful/.test(part));
  async function inflict(kind, downMs, againAfterMs) {
    const outage = { fromMs: Date.now() - GAP_LEAD_MS, untilMs: Number.POSITIVE_INFINITY };
    await (kind === 'daemon' ? daemon.kill() : site[kind].stop());
    await sleep(downMs);
    await site[kind].start();
    if (kind !== 'daemon' && kind !== 'opcua') return;
    blind.push(outage);
    const back = expect
      .poll(reading, PATIENTLY)
      .toEqual([])
      .then(() => Object.assign(outage, { untilMs: Date.now() + GAP_LEAD_MS }));
    underWay[`back ${blind.length}`] = back;
    // Now and then the next kill comes while the daemon is still starting or catching up.
    await (againAfterMs === undefined ? back : sleep(againAfterMs));
  }
  for (const [, kind] of kinds) {
    await underWay[kind];
    await sleep(3000 * random());
    counts[kind] = (counts[kind] ?? 0) + 1;
    underWay[kind] = inflict(kind, 2000 * random(), random() < 0.25 ? 2000 * random() : undefined);
  }
  await Promise.all(Object.values(underWay));
  await Promise.all(Object.values(underWay));
  return { counts, blind };
}

/** The historian shares this process, so on a busy machine it stalls while its server starts, and has nothing to give. */
function holesIn(samples) {
  const times = samples.filter(([tag]) => tag === 'historian-0-in').map(([, timeMs]) => timeMs);
  return times
    .map((fromMs, index) => ({ fromMs, untilMs: times[index + 1] }))
    .filter(({ fromMs, untilMs }) => untilMs - fromMs > 2000);
}

function compare(expected, stored, blind, holes) {
  const found = new Map(stored.map((row) => [keyOf(row), row]));
  const result = { same: 0, gaps: { historian: 0, forgetful: 0 }, wrong: [] };
  for (const window of expected) {
    const row = found.get(keyOf(window));
    const isGap =
      row?.quality !== 'good' && (row === undefined || /bad-quality|missing-tag|partial-tag/.test(row.reasons));
    const during = (spans) => spans.some(({ fromMs, untilMs }) => window.endMs > fromMs && window.startMs < untilMs);
    const excused = during(blind) && { forgetful: true, historian: during(holes) }[LINES[window.line]];
    const agrees = ['sourcesW', 'consumersW', 'measuredW', 'coverage'].every(
      (key) => Math.abs(row?.[key] / window[key] - 1) < 1e-9,
    );
    if (row?.quality === 'good' && agrees) result.same++;
    else if (isGap && excused) result.gaps[LINES[window.line]]++;
    else
      result.wrong.push(
        `${keyOf(window)}: ${row?.quality} (${row?.reasons}) ${row?.measuredW} W for ${window.measuredW} W`,
      );
  }
  return result;
}

it.skipIf(!installed('mosquitto') || !installed('influxd'))(
  'leaves InfluxDB with the windows of an undisturbed run after kills, restarts and outages under load',
  { timeout: 300_000 + 30_000 * FAULTS },
  async () => {
    const site = await startSite();
    const fromMs = wholeSecond() + 1000;
    const inInflux = (untilMs) =>
      site.influx.query(`SELECT * FROM steam_line WHERE time >= ${fromMs}ms AND time < ${untilMs}ms`);
    await expect.poll(async () => (await inInflux(fromMs + 1000)).length, PATIENTLY).toBe(Object.keys(LINES).length);
    const { counts, blind } = await inflictFaults(site);
    const untilMs = wholeSecond() + 2000;
    await sleep(untilMs - Date.now());
    await site.load.stop();

    const undisturbed = openStore();
    await replayInto({ ...site.plant, influx: undefined }, undisturbed, site.load.samples, untilMs);
    const within = (store) => windowsOf(store).filter(({ startMs }) => startMs >= fromMs && startMs < untilMs);
    const expected = within(undisturbed);
    expect(expected).toHaveLength((Object.keys(LINES).length * (untilMs - fromMs)) / 1000);

    const record = openStore(site.data);
    const summary = (windows) => windows.map((each) => `${keyOf(each)} ${each.quality} ${each.measuredW}`).sort();
    let result;
    const differences = async () => {
      const stored = await inInflux(untilMs);
      result = compare(expected, stored, blind, holesIn(site.load.samples));
      return {
        wrong: result.wrong.slice(0, 20),
        asRecorded: String(summary(stored)) === String(summary(within(record))),
      };
    };
    await expect.poll(differences, { timeout: 90_000, interval: 2000 }).toEqual({ wrong: [], asRecorded: true });
    expect(record.db.connection.pragma('integrity_check', { simple: true })).toBe('ok');
    expect(record.outbox.setAsideOf('influx')).toEqual([]);
    console.log(
      JSON.stringify({
        faults: counts,
        seconds: (untilMs - fromMs) / 1000,
        samples: site.load.samples.length,
        ...result,
      }),
    );
  },
);
