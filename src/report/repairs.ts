import type { Plant } from '../plant/plant.js';
import type { Store } from '../store/store.js';
import type { Repair } from './report.js';

export function repairsAt(_plant: Plant, _store: Store): Repair[] {
  return [];
}
