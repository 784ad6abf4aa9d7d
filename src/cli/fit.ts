import { type Command, Option } from 'commander';
import { type Fit, fitRecord, type Interval } from '../monitor/fit/fit.js';
import { logLinearFits, robustFits } from '../pipeline/record/fit-now.js';
import { loadPlant } from '../plant/load.js';
import { makeCurrent } from './computing.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { fixed, print, printJson, table } from './print.js';
import { withRecord } from './record.js';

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
    fit.accepted ? 'yes' : 'no',
  ]);
  print(table(['Scope', 'Windows', 'C', 'C, 95 %', 'm', 'm, 95 %', 'R²', 'Accepted'], rows));
  for (const reason of new Set(fits.flatMap((fit) => fit.reasons))) {
    const scopes = fits.filter((fit) => fit.reasons.includes(reason)).map((fit) => fit.scope);
    print(`${scopes.join(', ')}: ${reason}`);
  }
}

export function define(command: Command): void {
  command
    .addOption(
      new Option('--method <method>', "the daemon's own fit, or the paper's least squares")
        .choices(['robust', 'log-linear'])
        .default('robust'),
    )
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(async ({ config, data, json, method }: CommonOptions & { method: Fit['method'] }) => {
      const plant = loadPlant(config);
      const fitAll = method === 'robust' ? robustFits : logLinearFits;
      const fits = await withRecord(data, {}, async (store) => {
        await makeCurrent(plant, store);
        return fitAll(plant, store, store.inputs.extent()?.endMs ?? Date.now());
      });
      if (json) return printJson(fits.map(fitRecord));
      if (plant.site.simulated) print('Simulated data.');
      printFits(fits);
    });
}
