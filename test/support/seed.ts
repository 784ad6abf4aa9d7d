import { join } from 'node:path';
import fc from 'fast-check';
import { vi } from 'vitest';
import './quick-key.cjs';

// The programs that tests start get it too.
const preload = `--require ${JSON.stringify(join(import.meta.dirname, 'quick-key.cjs'))}`;
if (!process.env.NODE_OPTIONS?.includes(preload))
  process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} ${preload}`;

fc.configureGlobal({ seed: 20_220_473, numRuns: 100 });
// Test files share a process and the built modules, but each gets the helpers afresh, with their hooks.
vi.resetModules();
