import { userInfo } from 'node:os';
import { type Command, Option } from 'commander';
import { InputError } from '../base/errors.js';
import { personSchema } from '../http/access/gate.js';
import { listedAlarm } from '../http/routes/alarms.js';
import { type Alarm, type AlarmAction, alarmRecord } from '../monitor/alarms/alarm.js';
import { siteTime } from '../monitor/alarms/wording.js';
import { acceptPlace, actOnAlarm } from '../pipeline/record/alarm-actions.js';
import { lineStatus } from '../pipeline/record/line-status.js';
import { loadPlant } from '../plant/load.js';
import type { Plant } from '../plant/plant.js';
import { readQuantity } from '../plant/yaml/fields.js';
import type { Store } from '../store/store.js';
import { makeCurrent, withPlantInUse } from './computing.js';
import { type CommonOptions, withCommonOptions } from './options.js';
import { print, printJson } from './print.js';
import { withRecord } from './record.js';

interface Options extends CommonOptions {
  by?: string;
  note?: string;
  for?: string;
  all?: boolean;
}

function printAlarm(plant: Plant, alarm: Alarm): void {
  print(
    `${alarm.id}  ${alarm.kind}  raised ${siteTime(plant, alarm.raisedAtMs)}  ${listedAlarm(alarm).state}\n  ${alarm.message}`,
  );
}

function list(plant: Plant, store: Store, { all, json }: Options): void {
  const alarms = all ? store.alarms.between() : store.alarms.active();
  if (json) {
    printJson(alarms.map(alarmRecord));
    return;
  }
  if (plant.site.simulated) print('Simulated data.');
  if (alarms.length === 0) print(all ? 'No alarms.' : 'No active alarms.');
  for (const alarm of alarms) printAlarm(plant, alarm);
  for (const line of plant.lines) {
    const { learning, learnedShare, findings, caveats } = lineStatus(plant, store, line);
    if (learning) print(`${line.id} is learning its normal: ${Math.floor(100 * learnedShare)} % done.`);
    for (const finding of findings) print(`Finding on ${line.id}: ${finding}`);
    for (const caveat of caveats) print(`Note on ${line.id}: ${caveat}`);
  }
}

function shelvingMs(written: string | undefined): number | undefined {
  const seconds = written === undefined ? undefined : readQuantity(written, 'duration');
  if (typeof seconds === 'string') throw new InputError(`--for: ${seconds}`);
  return seconds && seconds * 1000;
}

/** For a repair or a calibration that raised no alarm, or whose alarm has cleared. Returns whether the plant has that name. */
function acceptNamed(plant: Plant, store: Store, name: string, who: Omit<AlarmAction, 'alarmId' | 'action'>): boolean {
  const whole = plant.lines.find(({ id }) => id === name);
  const line = whole ?? plant.lines.find(({ sections }) => sections.some(({ id }) => id === name));
  if (!line) return false;
  acceptPlace(plant, store, line, whole ? undefined : line.sections.find(({ id }) => id === name), who);
  return true;
}

function act(plant: Plant, store: Store, action: AlarmAction['action'], id: string, options: Options): void {
  const { data: by, error } = personSchema.safeParse(options.by ?? userInfo().username);
  if (error) throw new InputError(`--by: ${error.issues[0]?.message}`);
  const who = { by, atMs: Date.now(), note: options.note ?? null };
  const alarm = actOnAlarm(plant, store, { ...who, alarmId: id, action, forMs: shelvingMs(options.for) });
  if (!alarm && !(action === 'accept' && acceptNamed(plant, store, id, who))) {
    throw new InputError(
      `There is no alarm${action === 'accept' ? ', line or section' : ''} "${id}". "steamloss alarms" lists the alarms.`,
    );
  }
  if (options.json) printJson(alarm ? alarmRecord(alarm) : { accepted: id });
  else if (alarm) printAlarm(plant, alarm);
  else print(`${id} learns its new normal from now on.`);
}

const ACTIONS: Record<AlarmAction['action'], string> = {
  acknowledge: 'Say that someone has seen the alarm',
  shelve: 'Hide the alarm and hold its notifications for a time',
  unshelve: 'End the shelving',
  accept: 'Make the present state the new normal, for an alarm, a line or a section',
};

export function define(command: Command): void {
  const subcommand = (name: string, summary: string, isDefault = false): Command =>
    withCommonOptions(command.command(name, { isDefault }).description(summary));
  const onRecord = (
    options: Options,
    work: (plant: Plant, store: Store) => void,
    action?: AlarmAction['action'],
  ): Promise<void> => {
    const plant = loadPlant(options.config);
    return withRecord(options.data, {}, async (store) => {
      await makeCurrent(plant, store);
      // What is accepted is named as the plant file names it.
      if (action === 'accept') await withPlantInUse(plant, store, () => work(plant, store));
      else work(plant, store);
    });
  };
  subcommand('list', 'Show the active alarms, the learning and the findings', true)
    .option('--all', 'cleared alarms too')
    .action((options: Options) => onRecord(options, (plant, store) => list(plant, store, options)));
  for (const [action, summary] of Object.entries(ACTIONS) as [AlarmAction['action'], string][]) {
    const each = subcommand(action, summary)
      .argument('<id>')
      .option('--by <name>', 'who does it (default: the user)')
      .option('--note <text>', 'why');
    if (action === 'shelve')
      each.addOption(new Option('--for <time>', 'such as "8 h"; up to 30 days').makeOptionMandatory());
    each.action((id: string, options: Options) =>
      onRecord(options, (plant, store) => act(plant, store, action, id, options), action),
    );
  }
}
