import { type Command, Option } from 'commander';
import { type Fit, fitRecord, type Interval, SITE_SCOPE } from '../monitor/fit/fit.js';
import { logLinearFit } from '../monitor/fit/log-linear.js';
import { nusseltPoint } from '../monitor/fit/nusselt-points.js';
import { loadPlant } from '../plant/load.js';
import type { Plant } from '../plant/plant.js';
import type { Store } from '../store/store.js';
import { ALL_TIME } from '../time.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { fixed, print, printJson, table } from './print.js';
import { withRecord } from './record.js';

function logLinearFits(plant: Plant, store: Store, atMs: number): Fit[] {
  const byLine = plant.lines.map((line) => {
    const points = [];
    for (const window of store.windows.between(ALL_TIME, line.id)) {
      const point = nusseltPoint(plant, line, window);
      if (point) points.push(point);
    }
    return points;
  });
  return [
    ...plant.lines.map(({ id }, index) => logLinearFit(id, atMs, byLine.slice(index, index + 1))),
    logLinearFit(SITE_SCOPE, atMs, byLine),
  ];
}

function printFits(fits: readonly Fit[]): void {
  const range = (interval: Interval | null): string =>
    interval ? interval.map((bound) => Number(bound.toPrecision(3))).join(' to ') : '–';
  const rows = fits.map((fit) => [
    fit.scope,
    String(fit.n),
    fixed(fit.c, 3),
    range(fit.cInterval),
    fixed(fit.m, 3),
    range(fit.mInterval),
    fixed(fit.r2, 3),
  ]);
  print(table(['Scope', 'Windows', 'C', 'C, 95 %', 'm', 'm, 95 %', 'R²'], rows));
  for (const reason of new Set(fits.flatMap((fit) => fit.reasons))) {
    print(
      `${fits
        .filter((fit) => fit.reasons.includes(reason))
        .map((fit) => fit.scope)
        .join(', ')}: ${reason}`,
    );
  }
}

export function define(command: Command): void {
  command
    .addOption(
      new Option('--method <method>', "the paper's least squares").choices(['log-linear']).default('log-linear'),
    )
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(async ({ config, data, json }: CommonOptions) => {
      const plant = loadPlant(config);
      const fits = await withRecord(data, {}, (store) =>
        logLinearFits(plant, store, store.inputs.extent()?.endMs ?? Date.now()),
      );
      if (json) printJson(fits.map(fitRecord));
      else printFits(fits);
    });
}
