import { SingleBar } from 'cli-progress';
import { note } from './print.js';

const STEPS = 1000;

/** A log gets a line only when the work takes long enough for someone to wonder. */
const LINE_EVERY_MS = 10_000;

/** Shows how far some work has come, on standard error: a bar on a terminal, and else a line now and then. */
export async function withProgress<Result>(
  work: (show: (stage: string, share: number) => void) => Promise<Result>,
): Promise<Result> {
  if (!process.stderr.isTTY) {
    let dueMs = performance.now() + LINE_EVERY_MS;
    return work((stage, share) => {
      if (performance.now() < dueMs) return;
      dueMs = performance.now() + LINE_EVERY_MS;
      note(`${stage}: ${Math.floor(100 * share)} %`);
    });
  }
  const bar = new SingleBar({ format: '{stage} [{bar}] {percentage} %', clearOnComplete: true, linewrap: true });
  try {
    return await work((stage, share) => {
      if (!bar.isActive) bar.start(STEPS, 0, { stage });
      bar.update(Math.floor(share * STEPS), { stage });
    });
  } finally {
    bar.stop();
  }
}
