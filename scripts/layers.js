// Checks that imports in src/ go one way, as docs/architecture.md describes. It has no exceptions.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** Within each folder, a part imports only from earlier rows. Folders that aren't listed must merely form no cycle. */
const ORDER = {
  '.': [
    ['physics'],
    ['base'],
    ['tables'],
    ['plant'],
    ['telemetry', 'thermogram', 'insulation'],
    ['monitor'],
    ['studies', 'store'],
    ['pipeline'],
    ['surveys', 'outputs'],
    ['repairs'],
    ['report'],
    ['http'],
    ['daemon.ts'],
    ['demo'],
    ['cli', 'web', 'index.ts'],
  ],
  monitor: [['windows'], ['balance', 'model'], ['hours'], ['fit'], ['estimator'], ['alarms'], ['.']],
  pipeline: [['notices', 'versions'], ['record'], ['live', 'history']],
};
const PURE = /^(physics|insulation|monitor|studies)\//;
const IMPORT = /^(?:import|export)( type)? [^;'=]*?'([^']+)';|\bimport\('([^']+)'\)/gm;

const problems = [];
/** By folder, then by part: the parts that it imports, each with an example. `.` is the folder's own files. */
const graphs = new Map();

function partsOf(file, target) {
  const [from, to] = [file.split('/'), target.replace(/\.js$/, '.ts').split('/')];
  const depth = from.findIndex((name, index) => name !== to[index]);
  const part = (path) => (depth > 0 && depth === path.length - 1 ? '.' : path[depth]);
  return [from.slice(0, depth).join('/') || '.', part(from), part(to)];
}

function checkImport(file, specifier, typesOnly) {
  const complain = (why) => problems.push(`src/${file} imports ${specifier}: ${why}.`);
  if (PURE.test(file) && /^node:(fs|net|http)/.test(specifier)) complain('this folder does no I/O');
  if (!specifier.startsWith('.')) return;
  const [folder, from, to] = partsOf(file, posix.join(posix.dirname(file), specifier));
  if (from === to) return;
  const level = (part) => ORDER[folder]?.findIndex((row) => row.includes(part));
  if (level(to) >= level(from)) complain(`${to} doesn't come before ${from}`);
  if (from === 'web' && to !== 'base' && !(to === 'http' && typesOnly))
    complain("the page knows only base and the API's types");
  if (!graphs.has(folder)) graphs.set(folder, new Map());
  const graph = graphs.get(folder);
  graph.set(from, (graph.get(from) ?? new Map()).set(to, file));
}

function cycleFrom(graph, path) {
  for (const next of graph.get(path.at(-1))?.keys() ?? []) {
    const cycle = next === path[0] ? [...path, next] : path.includes(next) ? null : cycleFrom(graph, [...path, next]);
    if (cycle) return cycle;
  }
  return null;
}

for (const path of readdirSync('src', { recursive: true }).filter((name) => /\.tsx?$/.test(name))) {
  const file = path.replaceAll('\\', '/');
  if (!ORDER['.'].flat().includes(file.split('/')[0])) problems.push(`src/${file} has no place in the layout.`);
  for (const [, typesOnly, named, loaded] of readFileSync(`src/${file}`, 'utf8').matchAll(IMPORT))
    checkImport(file, named ?? loaded, typesOnly !== undefined);
}
for (const [folder, graph] of graphs) {
  const cycle = ORDER[folder] ? null : [...graph.keys()].map((part) => cycleFrom(graph, [part])).find(Boolean);
  const steps = cycle?.slice(1).map((to, index) => `${graph.get(cycle[index]).get(to)} → ${to}`);
  if (steps) problems.push(`The parts of src/${folder} import each other: ${steps.join(', ')}.`);
}
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
