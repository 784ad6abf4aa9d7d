import { type LineBasis, plantFileBasis } from '../monitor/line-basis.js';
import type { Line, Plant } from '../plant/plant.js';

/** What is known about each line beyond a window's own inputs. */
export class Supervisor {
  readonly #plant: Plant;

  constructor(plant: Plant) {
    this.#plant = plant;
  }

  basisAt(line: Line, _timeMs: number): LineBasis {
    return plantFileBasis(this.#plant, line);
  }
}
