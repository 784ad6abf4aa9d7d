/** Fits on request. They are for information: only the daily job changes the correlation in use. */

import { ALL_TIME } from '../../base/time.js';
import { finish } from '../../base/work.js';
import { emptyFit, type Fit, SITE_SCOPE } from '../../monitor/fit/fit.js';
import { logLinearFit } from '../../monitor/fit/log-linear.js';
import { type NusseltPoint, nusseltPoint } from '../../monitor/fit/nusselt-points.js';
import type { Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import { Timeline } from '../versions/timeline.js';
import { recentWatch } from './recorder.js';

const NO_NIGHTS = 'no-nights: there is no dry, steady night with wind, a balance and a measured jacket';

export function logLinearFits(plant: Plant, store: Store, atMs: number): Fit[] {
  const byLine = plant.lines.map((line) => {
    const points: NusseltPoint[] = [];
    for (const window of store.windows.between(ALL_TIME, line.id)) {
      const point = nusseltPoint(plant, line, window);
      if (point) points.push(point);
    }
    return points;
  });
  return [
    ...plant.lines.map(({ id }, index) => logLinearFit(id, atMs, byLine.slice(index, index + 1))),
    logLinearFit(SITE_SCOPE, atMs, byLine),
  ];
}

export function robustFits(plant: Plant, store: Store, atMs: number): Fit[] {
  const { fits } = finish(recentWatch(new Timeline(plant, store), store).learning(atMs));
  return [...plant.lines.map(({ id }) => id), SITE_SCOPE].map(
    (scope) => fits.find((fit) => fit.scope === scope) ?? emptyFit(scope, atMs, 'robust', 0, [NO_NIGHTS]),
  );
}
