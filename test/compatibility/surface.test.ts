/** Programs depend on these names. One may be added, with `npx vitest run test/compatibility -u`; none may go. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, it } from 'vitest';
import { COMMANDS } from '../../dist/cli/commands.js';
import * as library from '../../dist/index.js';
import { alarmRecord } from '../../src/monitor/alarms/alarm.js';
import { fitRecord } from '../../src/monitor/fit/fit.js';
import { windowRecord } from '../../src/monitor/windows/line-window.js';
import { pointsFor } from '../../src/outputs/influx/points.js';
import { influxKey } from '../../src/store/influx-keys.js';
import { testApp } from '../support/app.js';
import { ROOT } from '../support/cli.js';
import { copyOfRecord } from './records.js';

function commandNames(command, path) {
  return [
    [path, ...command.registeredArguments.map((argument) => `<${argument.name()}>`)].join(' '),
    ...command.options.flatMap(({ long, short, argChoices = [] }) =>
      [long, short, ...argChoices.map((choice) => `${long} ${choice}`)]
        .filter(Boolean)
        .map((flag) => `${path} ${flag}`),
    ),
    ...command.commands.flatMap((sub) => commandNames(sub, `${path} ${sub.name()}`)),
  ];
}

async function commands() {
  const names = [];
  for (const [name, { load }] of Object.entries(COMMANDS)) {
    const command = new Command(name);
    (await load()).define(command);
    names.push(...commandNames(command, name));
  }
  return names;
}

function keyPaths(node, path) {
  if (node.anyOf ?? node.oneOf) return (node.anyOf ?? node.oneOf).flatMap((variant) => keyPaths(variant, path));
  if (node.items) return keyPaths(node.items, `${path}[]`);
  if (typeof node.additionalProperties === 'object') return keyPaths(node.additionalProperties, `${path}.*`);
  return Object.entries(node.properties ?? {}).flatMap(([key, property]) => [
    `${path}.${key}`,
    ...keyPaths(property, `${path}.${key}`),
  ]);
}

function influxNames(line) {
  const [series, fields] = line.replace(/"(?:\\.|[^"\\])*"|\\./g, '').split(' ');
  const [measurement, ...tags] = series.split(',');
  return [
    ...tags.map((tag) => `${measurement} tag ${tag.split('=')[0]}`),
    ...fields.split(',').map((field) => `${measurement} ${field.split('=')[0]}`),
  ];
}

it('keeps every public name, and lists each new one', async () => {
  const { plant, data } = copyOfRecord('record-1');
  const { store, get } = await testApp(plant, { data });
  const { paths } = (await get('/openapi.json')).json();
  const window = store.windows.get('HP', store.inputs.extent().endMs - 6 * 3_600_000);
  // InfluxDB gets only the fields that have a value, and this record is older than these.
  const account = { wallW: 1, leakW: 0, unmeteredW: 0, condensateW: 0 };
  const links = { ventedW: 0, linkInW: 0, linkOutW: 0, unlinkedUncertaintyW: 1 };
  store.windows.save({ ...window, ...links, reconciledW: 1, reconciledUncertaintyW: 1, account });
  const meters = [{ tag: 'F', error: 0, errorUncertainty: 1, checkable: true }];
  store.learning.saveDay('HP', { startMs: window.startMs, meters });
  const [fit, alarms] = [store.fits.latest('site'), store.alarms.between()];
  const keys = [
    influxKey.window(window.startMs, 'HP'),
    influxKey.fit(fit.id),
    ...alarms.map(({ id }) => influxKey.alarm(id)),
  ];
  const found = {
    commands: await commands(),
    routes: Object.entries(paths).flatMap(([path, methods]) =>
      Object.entries(methods).flatMap(([method, { parameters = [] }]) =>
        ['', ...parameters.filter((each) => each.in === 'query').map(({ name }) => `?${name}`)].map(
          (query) => `${method.toUpperCase()} ${path}${query}`,
        ),
      ),
    ),
    library: Object.keys(library),
    plantFile: keyPaths(JSON.parse(readFileSync(join(ROOT, 'config/plant.schema.json'), 'utf8')), '').map((path) =>
      path.slice(1),
    ),
    exported: Object.entries({
      window: windowRecord(window),
      section: window.sections[0],
      fit: fitRecord(fit),
      alarm: alarmRecord(alarms[0]),
    }).flatMap(([name, record]) => Object.keys(record).map((key) => `${name}.${key}`)),
    influx: keys.flatMap((key) => pointsFor(plant, store, key)).flatMap(influxNames),
  };
  const surface = Object.fromEntries(Object.entries(found).map(([kind, names]) => [kind, [...new Set(names)].sort()]));
  const path = join(import.meta.dirname, 'surface.json');
  for (const [kind, names] of Object.entries(JSON.parse(readFileSync(path, 'utf8')))) {
    expect(
      names.filter((name) => !surface[kind].includes(name)),
      `${kind} that have gone`,
    ).toEqual([]);
  }
  await expect(`${JSON.stringify(surface, null, 2)}\n`).toMatchFileSnapshot(path);
});
