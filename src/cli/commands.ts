import type { Command } from 'commander';

interface Entry {
  summary: string;
  /** Only the command that runs is loaded, which keeps start-up short. */
  load: () => Promise<{ define(command: Command): void }>;
}

export const COMMANDS: Record<string, Entry> = {
  demo: { summary: 'Run a simulated refinery and the daemon together', load: () => import('./demo.js') },
  init: { summary: 'Write a commented plant file to start from', load: () => import('./init.js') },
  check: { summary: 'Validate the plant file, and with --live read each tag once', load: () => import('./check.js') },
  browse: {
    summary: "List a connection's nodes, topics or metrics, ready to paste as tags",
    load: () => import('./browse.js'),
  },
  trust: { summary: 'List or accept the certificates of OPC UA servers', load: () => import('./trust.js') },
  run: { summary: 'Watch the plant live, and serve the page', load: () => import('./run.js') },
  replay: { summary: 'Read history files, and calculate them as if they were live', load: () => import('./replay.js') },
  recompute: {
    summary: 'Recalculate stored windows after a corrected plant file or a new survey',
    load: () => import('./recompute.js'),
  },
  export: { summary: "Print the record's windows, alarms, fits, meters or actions", load: () => import('./export.js') },
  fit: {
    summary: 'Fit the heat transfer in wind, Nu = C·Re^m·εψ, to the stored windows',
    load: () => import('./fit.js'),
  },
  alarms: { summary: 'List, acknowledge, shelve or accept alarms', load: () => import('./alarms.js') },
  notify: { summary: 'Test the notification channels', load: () => import('./notify.js') },
  survey: { summary: 'Plan, import, show or remove infrared surveys', load: () => import('./survey.js') },
  traps: { summary: 'Import surveys of traps and leaks, and check their repair', load: () => import('./traps.js') },
  thermogram: { summary: 'Read the temperatures of a camera file', load: () => import('./thermogram.js') },
  retrofit: { summary: 'Rank repairs by payback, or print a work list', load: () => import('./retrofit.js') },
  calc: { summary: 'Run a design calculator on a case file', load: () => import('./calc.js') },
  report: { summary: "Write a month's report", load: () => import('./report.js') },
  influx: { summary: 'Show or refill what is waiting for InfluxDB', load: () => import('./influx.js') },
  user: { summary: 'Add, list, change or remove the accounts of people', load: () => import('./user.js') },
  backup: { summary: 'Write a consistent copy of the record', load: () => import('./backup.js') },
};
