import type { SurveyReading } from '../insulation/reading.js';
import { type PushSample, replay } from '../pipeline/history/replay.js';
import type { OnProgress } from '../pipeline/history/settle.js';
import { isNight } from '../plant/night.js';
import type { Plant } from '../plant/plant.js';
import type { Store } from '../store/store.js';
import type { Simulator } from './simulator/simulator.js';

export interface HistoryOptions {
  untilMs: number;
  stepMs: number;
  /** Takes the survey of the first fit night. Without it, none is made. */
  onSurvey?: (readings: SurveyReading[]) => void;
  onStep?: () => void;
  onProgress?: OnProgress;
}

/** Runs the simulator up to a time, and replays whatever of that the record doesn't have yet. */
export async function replaySimulated(
  plant: Plant,
  store: Store,
  simulator: Simulator,
  { untilMs, stepMs, onSurvey, onStep, onProgress }: HistoryOptions,
): Promise<void> {
  const fromMs = store.inputs.extent()?.endMs ?? Number.NEGATIVE_INFINITY;
  let surveyed = store.surveys.readings().length > 0;
  const read = (push: PushSample): void => {
    for (; simulator.timeMs < untilMs; simulator.stepTo(Math.min(simulator.timeMs + stepMs, untilMs))) {
      const { timeMs, readings } = simulator;
      if (timeMs >= fromMs) for (const [tag, value] of readings) push(tag, timeMs, value);
      onStep?.();
      if (!onSurvey || surveyed || !simulator.suitsSurvey || !isNight(plant.site, { startMs: timeMs, endMs: timeMs }))
        continue;
      onSurvey(simulator.survey('simulated-survey'));
      surveyed = true;
    }
  };
  await replay(plant, store, read, { nowMs: untilMs, onProgress });
}
