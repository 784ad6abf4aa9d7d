// The start-up of `steamloss calc` and `--help` against bare Node.js, in turns, so that all see the same machine.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { result } from './result.js';

const ROUNDS = 21;
const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
const bin = path('dist/cli/main.js');
const COMMANDS = {
  'Bare Node.js': ['-e', '0'],
  'steamloss --help': [bin, '--help'],
  'steamloss calc (loss)': [bin, 'calc', path('config/cases/loss-ciobanca.yaml')],
  'steamloss calc (thickness)': [bin, 'calc', path('config/cases/thickness-krashchenko.yaml')],
};

// With this set, every Node.js spends most of its start-up on certificates, which would flatter the ratios.
const { NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;

function timeMs(args) {
  const startMs = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { env });
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${stderr}`);
  return performance.now() - startMs;
}

const rounds = Array.from({ length: ROUNDS }, () => Object.values(COMMANDS).map(timeMs));
// The fastest run is the one that other work on the machine disturbed least.
const [bareMs, ...others] = rounds[0].map((_, index) => Math.min(...rounds.map((round) => round[index])));
const [bareName, ...names] = Object.keys(COMMANDS);
result(bareName, bareMs, 'ms');
for (const [index, name] of names.entries()) result(name, others[index] / bareMs, 'times bare Node.js', 4);
