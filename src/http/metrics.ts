/** Prometheus metrics. A value that is unknown or out of date is left out, never 0. */

import type { FastifyInstance } from 'fastify';
import { Counter, collectDefaultMetrics, Gauge, Registry } from 'prom-client';
import { z } from 'zod';
import { SECOND_MS } from '../base/time.js';
import type { WindowNumber } from '../monitor/windows/line-window.js';
import { ACCOUNT_PARTS } from '../monitor/windows/line-window.js';
import { meterList } from '../pipeline/record/line-status.js';
import { ALARM_KINDS } from '../plant/schema/notifications.js';
import { INFLUX } from '../store/outbox.js';
import type { ApiContext } from './common/context.js';
import type { GetPresent, LineNow } from './common/present.js';
import { type GetReadings, TAG_QUALITIES } from './common/readings.js';
import { listedAlarm } from './routes/alarms.js';

type Sample = readonly [labels: Record<string, string>, value: number | null | undefined];

const LINE_GAUGES: readonly [name: string, field: WindowNumber, help: string][] = [
  ['reconciled_watts', 'reconciledW', 'The loss: through the wall and by leaks'],
  ['reconciled_uncertainty_watts', 'reconciledUncertaintyW', "The half-width of the loss's 95 % interval"],
  ['vented_watts', 'ventedW', 'The heat of the steam that is vented'],
  ['measured_watts', 'measuredW', 'The loss by the enthalpy balance'],
  ['measured_uncertainty_watts', 'measuredUncertaintyW', "The half-width of the measured loss's 95 % interval"],
  ['expected_watts', 'expectedW', 'What the balance would show on a healthy line'],
  ['model_watts', 'modelW', 'The loss by the surface model'],
  ['baseline_watts', 'baselineW', "The model's loss with the accepted insulation"],
  ['coverage_ratio', 'coverage', 'The share of the time in which the balance is known'],
];

/** Its monitors can't be stopped, so there is one for the process, however often the server is built. */
let processRegistry: Registry | undefined;

function add(registry: Registry, name: string, help: string, samples: readonly Sample[]): void {
  const labelNames = Object.keys(samples[0]?.[0] ?? { none: '' });
  const settings = { name: `steamloss_${name}`, help, labelNames, registers: [registry] };
  const metric = name.endsWith('_total') ? new Counter(settings) : new Gauge(settings);
  for (const [labels, value] of samples) if (value != null) metric.inc(labels, value);
}

function addLines(registry: Registry, lines: readonly LineNow[]): void {
  const each = (value: (now: LineNow) => Sample[1]): Sample[] =>
    lines.map((now) => [{ line: now.line.id }, value(now)]);
  for (const [name, field, help] of LINE_GAUGES) {
    const samples = each(({ closed, closedIsRecent }) => (closedIsRecent ? closed?.[field] : null));
    add(registry, `line_${name}`, `${help}, in the last closed window.`, samples);
  }
  const parts = lines.flatMap(({ line, closed, closedIsRecent }) =>
    ACCOUNT_PARTS.map(
      (part): Sample => [{ line: line.id, part: part.slice(0, -1) }, closedIsRecent ? closed?.account?.[part] : null],
    ),
  );
  add(registry, 'line_account_watts', 'What the balance is made of, in the last closed window.', parts);
  const ends = each(({ closed }) => closed && closed.endMs / SECOND_MS);
  add(registry, 'line_window_end_timestamp_seconds', 'The end of the last closed window.', ends);
}

function addMeters(registry: Registry, { plant, store }: ApiContext): void {
  const meters = meterList(plant, store).filter(({ checkable }) => checkable);
  const each = (field: 'error' | 'errorUncertainty'): Sample[] =>
    meters.map((meter) => [{ tag: meter.tag }, meter[field]]);
  add(
    registry,
    'meter_error_ratio',
    'The estimated error of a meter that can be checked, over its reading.',
    each('error'),
  );
  add(
    registry,
    'meter_error_uncertainty_ratio',
    "The half-width of that error's 95 % interval.",
    each('errorUncertainty'),
  );
}

function addDaemon(registry: Registry, { plant, store, health, live }: ApiContext): void {
  const { name: site, simulated } = plant.site;
  add(registry, 'info', 'The site.', [[{ site, simulated: String(simulated) }, 1]]);
  const troubles = health.troubles();
  add(registry, 'ready', 'Whether every part of the daemon works.', [[{}, Number(troubles.length === 0)]]);
  add(
    registry,
    'trouble',
    'A part that is in trouble.',
    troubles.map(({ part }) => [{ part }, 1]),
  );

  const alarms = store.alarms.active().map(listedAlarm);
  const counts = ALARM_KINDS.flatMap((kind) =>
    ['unacknowledged', 'acknowledged', 'shelved'].map(
      (state): Sample => [
        { kind, state },
        alarms.filter((alarm) => alarm.kind === kind && alarm.state === state).length,
      ],
    ),
  );
  add(registry, 'alarms_active', 'Alarms that have not cleared.', counts);

  for (const outcome of ['accepted', 'rejected'] as const) {
    const samples = live.connections().map((each): Sample => [{ connection: each.name }, each[outcome]]);
    add(registry, `samples_${outcome}_total`, `Samples ${outcome} since the start.`, samples);
  }
  if (plant.influx)
    add(registry, 'influx_pending', 'Entries that wait for InfluxDB.', [[{}, store.outbox.count(INFLUX)]]);
}

export function addMetrics(
  app: FastifyInstance,
  context: ApiContext,
  present: GetPresent,
  readings: GetReadings,
): void {
  if (!processRegistry) {
    processRegistry = new Registry();
    collectDefaultMetrics({ register: processRegistry });
  }
  const ofProcess = processRegistry;
  const response = { 200: { description: 'Text for Prometheus', content: { 'text/plain': { schema: z.string() } } } };
  app.get('/metrics', { schema: { summary: 'Prometheus metrics', tags: ['daemon'], response } }, async (_, reply) => {
    const registry = new Registry();
    addDaemon(registry, context);
    addMeters(registry, context);
    addLines(registry, [...(await present()).lines.values()]);
    const tags = await readings();
    const counts = TAG_QUALITIES.map(
      (quality): Sample => [{ quality }, tags.filter((tag) => tag.quality === quality).length],
    );
    add(registry, 'tags', 'Tags by the quality of their newest sample.', counts);
    return reply.type(registry.contentType).send(await Registry.merge([registry, ofProcess]).metrics());
  });
}
