/** One bar of where the heat went: through the walls, in leaks, and out of vents. */
import { sumOf } from '../../base/statistics.js';
import type { Account } from '../../store/report.js';
import { percent } from '../common/words.js';
import { type Chart, COLOURS } from './blocks.js';

const [WIDTH, HEIGHT, BAR, KEY_STEP] = [690, 38, 16, 120];

export function splitChart({ account, ventedGJ }: Account): Chart[] {
  const parts = [
    { name: 'Wall', energyGJ: account?.wallGJ ?? 0, colour: COLOURS.wall },
    { name: 'Leak', energyGJ: account?.leakGJ ?? 0, colour: COLOURS.leak },
    ...(ventedGJ ? [{ name: 'Vented', energyGJ: ventedGJ, colour: COLOURS.vented }] : []),
  ];
  const wholeGJ = sumOf(parts, ({ energyGJ }) => energyGJ);
  if (wholeGJ <= 0 || parts.some(({ energyGJ }) => energyGJ < 0)) return [];
  const labels = parts.map(({ name, energyGJ }) => `${name} ${percent(energyGJ / wholeGJ, 0)}`);
  // The labels stand under the bar at fixed places, so that a thin part can't push two together.
  const shapes = parts.map(({ energyGJ, colour }, at) => {
    const x = (WIDTH * sumOf(parts.slice(0, at), (part) => part.energyGJ)) / wholeGJ;
    return (
      `<rect x="${x}" width="${(WIDTH * energyGJ) / wholeGJ}" height="${BAR}" fill="${colour}"/>` +
      `<rect x="${at * KEY_STEP}" y="23" width="10" height="10" fill="${colour}"/>` +
      `<text x="${at * KEY_STEP + 15}" y="32" font-family="sans-serif" font-size="11" fill="${COLOURS.ink}">${labels[at]}</text>`
    );
  });
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}">${shapes.join('')}</svg>`;
  return [{ kind: 'chart', svg, width: WIDTH, height: HEIGHT, description: labels.join(', ') }];
}
