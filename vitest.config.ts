import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { fromBuild, V8_FLAGS } from './test/support/built.js';
import { quickTests } from './test/support/quick.js';

/** The quick files come last, so that no core waits for a slow one at the end. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const quick = quickTests();
    const isQuick = ({ moduleId }) => Number(quick.some((file) => moduleId.endsWith(file)));
    return (await super.sort(files)).sort((a, b) => isQuick(a) - isQuick(b));
  }
}

export default defineConfig(({ mode }) => ({
  plugins: [fromBuild],
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/built.ts'],
    server: { deps: { external: [/\/dist\//] } },
    // Test files share a process, and with it the machine code that V8 has made, which costs seconds for each replay.
    isolate: false,
    setupFiles: ['test/support/seed.ts', 'test/support/openssl.ts'],
    reporters: ['default', './test/support/no-skips.ts'],
    // Many tests start real servers and wait for them. These limits only end a hang; no test measures speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 60_000, interval: 100 } },
    maxWorkers: 3,
    execArgv: V8_FLAGS,
    sequence: { sequencer: SlowFirst },
    ...(mode === 'quick' && { include: quickTests(), env: { STEAMLOSS_PROPERTY_RUNS: '3' } }),
  },
}));
