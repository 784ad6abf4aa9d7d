import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './cli.js';

export const casePath = (name) => join(ROOT, 'config', 'cases', `${name}.yaml`);
export const caseText = (name) => readFileSync(casePath(name), 'utf8');
