import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { ROOT } from '../support/cli.js';

/** Many times what the run needs: it is there to end a hang. */
const CAP_MS = 120_000;

it('reads or clearly refuses damaged tables, workbooks and thermograms, in a small heap', {
  timeout: 2 * CAP_MS,
}, async () => {
  const args = ['--max-old-space-size=200', join(ROOT, 'test/support/fuzz.js'), '600'];
  const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: CAP_MS });
  const { read, refused, crashes } = JSON.parse(stdout);
  expect(crashes).toEqual([]);
  expect(Math.min(read, refused)).toBeGreaterThan(50);
});
