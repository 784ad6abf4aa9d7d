import { defineConfig } from 'vitest/config';
import { quickTests } from './test/support/quick.js';

export default defineConfig(({ mode }) => ({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/seed.ts'],
    reporters: ['default', './test/support/no-skips.ts'],
    // Many tests start real servers and wait for them. These limits only end a hang; no test measures speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 60_000, interval: 100 } },
    maxWorkers: 3,
    ...(mode === 'quick' && { include: quickTests(), isolate: false, env: { STEAMLOSS_PROPERTY_RUNS: '8' } }),
  },
}));
