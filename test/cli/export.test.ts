import { Command } from 'commander';
import { expect, it, vi } from 'vitest';
import { define } from '../../src/cli/export.js';
import { actOnAlarm } from '../../src/pipeline/record/alarm-actions.js';
import { openStore, plantOf } from '../support/record.js';
import { alarmOf } from '../support/small-plant.js';

it('exports only the actions of the line that --line names', async () => {
  const [plant, store] = [plantOf(), openStore()];
  for (const line of ['H', 'S']) {
    store.alarms.save(alarmOf({ id: `on-${line}`, line, condition: `line/${line}/balance` }));
    actOnAlarm(plant, store, { alarmId: `on-${line}`, action: 'acknowledge', by: 'Shift A', atMs: 1, note: null });
  }
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  const command = new Command();
  define(command);
  await command.parseAsync(['actions', '--line', 'S', '--data', store.folder], { from: 'user' });
  const rows = write.mock.calls.map(([text]) => JSON.parse(text));
  write.mockRestore();
  expect(rows).toMatchObject([{ alarm: 'on-S' }]);
});
