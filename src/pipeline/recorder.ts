import { evaluate } from '../monitor/evaluate.js';
import type { LineWindow } from '../monitor/line-window.js';
import type { WindowInputs } from '../monitor/windows/inputs.js';
import type { Plant } from '../plant/plant.js';
import { influxKey } from '../store/influx-keys.js';
import { INFLUX } from '../store/outbox.js';
import type { Store } from '../store/store.js';
import { ALL_TIME } from '../time.js';
import { Supervisor } from './supervisor.js';

/**
 * Turns windows' inputs into the record. Live running, replay and recompute all go through it.
 * Call its writing methods inside a transaction, and call `reload` if that transaction is undone.
 */
export class Recorder {
  readonly #plant: Plant;
  readonly #store: Store;
  readonly supervisor: Supervisor;
  #previous: WindowInputs | undefined;

  constructor(plant: Plant, store: Store) {
    this.#plant = plant;
    this.#store = store;
    this.supervisor = new Supervisor(plant);
  }

  /** Forgets what it holds in memory, and takes it from the record again. */
  reload(): void {
    this.#previous = undefined;
  }

  /** Records the window after the last. */
  advance(inputs: WindowInputs): LineWindow[] {
    this.#store.inputs.save(inputs);
    return this.#forward(inputs);
  }

  /** Replaces a past window, and the next one, whose stored heat depends on it. */
  correct(inputs: WindowInputs): LineWindow[] {
    this.#store.inputs.save(inputs);
    this.#previous = undefined;
    const next = this.#store.inputs.at(inputs.endMs);
    const windows = (next ? [inputs, next] : [inputs]).flatMap((each) => this.preview(each));
    this.#save(windows);
    return windows;
  }

  /** What a window comes to, without recording it. */
  preview(inputs: WindowInputs): LineWindow[] {
    const previous =
      this.#previous?.endMs === inputs.startMs ? this.#previous : this.#store.inputs.at(inputs.startMs - 1);
    return evaluate(this.#plant, inputs, previous, (line) => this.supervisor.basisAt(line, inputs.startMs));
  }

  /** Calculates everything from a moment on again, from the stored inputs. Returns how many line windows that gave. */
  recompute(fromMs: number): number {
    let count = 0;
    this.#previous = undefined;
    const startMs = this.#store.inputs.at(fromMs)?.startMs ?? fromMs;
    for (const inputs of this.#store.inputs.between({ startMs, endMs: ALL_TIME.endMs }))
      count += this.#forward(inputs).length;
    return count;
  }

  /** Stores what is held in memory. Call it last in each transaction. */
  commit(): void {
    this.#previous ??= undefined;
  }

  #forward(inputs: WindowInputs): LineWindow[] {
    const windows = this.preview(inputs);
    this.#save(windows);
    this.#previous = inputs;
    return windows;
  }

  #save(windows: readonly LineWindow[]): void {
    for (const window of windows) {
      this.#store.windows.save(window);
      if (this.#plant.influx) this.#store.outbox.add(INFLUX, influxKey.window(window.startMs, window.line));
    }
  }
}
