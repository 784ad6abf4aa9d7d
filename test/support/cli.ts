import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { V8_FLAGS } from './built.js';

export const ROOT = join(import.meta.dirname, '..', '..');
export const BIN = join(ROOT, 'dist', 'cli', 'main.js');

/** Runs the built program to its end. */
export function steamloss(args, { cwd = ROOT, env = {} } = {}) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 1 << 30 };
    execFile(process.execPath, [...V8_FLAGS, BIN, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error ? error.code : 0, stdout, stderr }),
    );
  });
}

/** The output of a command that must succeed. */
export async function output(args, options) {
  const { code, stdout, stderr } = await steamloss(args, options);
  if (code !== 0) throw new Error(`steamloss ${args.join(' ')} exited with ${code}: ${stderr}`);
  return stdout;
}

export async function exported(what, data) {
  const text = await output(['export', what, '--data', data]);
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

/** Starts `run` or `demo`, and settles once it has said where it listens. `stop` gives the exit code. */
export async function startDaemon(args, { cwd = ROOT, env = {} } = {}) {
  const child = spawn(process.execPath, [...V8_FLAGS, BIN, ...args], { cwd, env: { ...process.env, ...env } });
  const exited = once(child, 'exit');
  const daemon = {
    child,
    url: '',
    stdout: '',
    stderr: '',
    stop: async (signal = 'SIGTERM') => {
      child.kill(signal);
      return (await exited)[0];
    },
  };
  await new Promise((resolve, reject) => {
    for (const stream of ['stdout', 'stderr']) {
      child[stream].setEncoding('utf8').on('data', (text) => {
        daemon[stream] += text;
        daemon.url ||= /(?:"url":"|Open )(https?:\/\/[^"\s]+)/.exec(daemon[stream])?.[1] ?? '';
        if (daemon.url) resolve();
      });
    }
    exited.then(([code]) => reject(new Error(`steamloss exited with ${code}: ${daemon.stderr}`)));
  });
  return daemon;
}
