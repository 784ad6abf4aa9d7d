/** Debian's python3-iapws, an independent implementation of water, steam and air. */
import { execFileSync, spawnSync } from 'node:child_process';

const PYTHON = '/usr/bin/python3';

export const hasIapws =
  spawnSync(PYTHON, ['-c', 'import importlib.util as u; assert u.find_spec("iapws")']).status === 0;

/** Maps each row by the function `f` that the Python source defines. */
export function mapInPython(source, rows) {
  const program = `import json, sys\n${source}\nprint(json.dumps([f(*row) for row in json.load(sys.stdin)]))`;
  return JSON.parse(execFileSync(PYTHON, ['-W', 'ignore', '-c', program], { input: JSON.stringify(rows) }).toString());
}
