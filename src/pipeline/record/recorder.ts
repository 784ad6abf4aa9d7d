import { ALL_TIME } from '../../base/time.js';
import type { WindowInputs } from '../../monitor/windows/inputs.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import type { Plant } from '../../plant/plant.js';
import { influxKey } from '../../store/influx-keys.js';
import { INFLUX } from '../../store/outbox.js';
import type { Store } from '../../store/store.js';
import { Supervisor } from './supervisor.js';

/**
 * Turns windows' inputs into the record. Live running, replay and recompute all go through it.
 * Call its writing methods inside a transaction, and call `reload` if that transaction is undone.
 */
export class Recorder {
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #live: boolean;
  #loaded: Supervisor | undefined;
  #previous: WindowInputs | undefined;

  /** Only a `live` recorder sends notifications. */
  constructor(plant: Plant, store: Store, { live = false }: { live?: boolean } = {}) {
    this.#plant = plant;
    this.#store = store;
    this.#live = live;
  }

  /** Forgets what it holds in memory, and takes it from the record again. */
  reload(): void {
    this.#loaded = undefined;
    this.#previous = undefined;
  }

  /** Records the window after the last. */
  advance(inputs: WindowInputs): LineWindow[] {
    this.#store.inputs.save(inputs);
    return this.#save(this.#forward(inputs));
  }

  /** Replaces a past window, and the next one, whose stored heat depends on it. */
  correct(inputs: WindowInputs): LineWindow[] {
    this.#store.inputs.save(inputs);
    this.#previous = undefined;
    const next = this.#store.inputs.at(inputs.endMs);
    const windows = this.#supervisor.correct(inputs, this.#before(inputs));
    return this.#save(next ? [...windows, ...this.#supervisor.preview(next, inputs)] : windows);
  }

  /** What a window comes to, without recording it. */
  preview(inputs: WindowInputs): LineWindow[] {
    return this.#supervisor.preview(inputs, this.#before(inputs));
  }

  /** Calculates everything from a moment on again, from the stored inputs. Returns how many line windows that gave. */
  recompute(fromMs: number): number {
    const firstMs = this.#store.inputs.at(fromMs)?.startMs ?? fromMs;
    const supervisor = new Supervisor(this.#plant, this.#store, false, firstMs);
    this.#loaded = supervisor;
    this.#previous = undefined;
    let count = 0;
    // The watch starts from its last checkpoint, and the windows up to the first one only bring it up to date.
    for (const inputs of this.#store.inputs.between({ startMs: supervisor.startMs, endMs: ALL_TIME.endMs })) {
      const windows = this.#forward(inputs);
      if (inputs.startMs >= firstMs) count += this.#save(windows).length;
    }
    supervisor.settle();
    return count;
  }

  /** Stores what is held in memory. Call it last in each transaction. */
  commit(): void {
    this.#loaded?.save();
  }

  get #supervisor(): Supervisor {
    this.#loaded ??= new Supervisor(this.#plant, this.#store, this.#live);
    return this.#loaded;
  }

  #before({ startMs }: WindowInputs): WindowInputs | undefined {
    return this.#previous?.endMs === startMs ? this.#previous : this.#store.inputs.at(startMs - 1);
  }

  #forward(inputs: WindowInputs): LineWindow[] {
    const windows = this.#supervisor.advance(inputs, this.#before(inputs));
    this.#previous = inputs;
    return windows;
  }

  #save(windows: LineWindow[]): LineWindow[] {
    for (const window of windows) {
      this.#store.windows.save(window);
      if (this.#plant.influx) this.#store.outbox.add(INFLUX, influxKey.window(window.startMs, window.line));
    }
    return windows;
  }
}
