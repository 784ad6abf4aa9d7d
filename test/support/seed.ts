import fc from 'fast-check';
import { vi } from 'vitest';

fc.configureGlobal({ seed: 20_220_473, numRuns: 100 });
// Where test files share a process, they share the libraries, but each gets our own modules afresh.
vi.resetModules();
