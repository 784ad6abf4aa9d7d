/** Where a line's sections lie: how far from its head, and in which order a crew passes them. */
import { sumOf } from '../base/statistics.js';
import type { Line, Section } from '../plant/plant.js';

export interface Leg {
  section: Section;
  /** From the line's head to the section's start, along the pipe. */
  startM: number;
}

/** From the head, with the flow. At a fork the shorter branch comes first, since the way back is then shortest. */
export function routeOf(line: Line): Leg[] {
  const leaving = (node: number): number[] => [...line.sections.keys()].filter((index) => line.parents[index] === node);
  const from = (node: number, startM: number): Leg[] =>
    leaving(node)
      .map((index) => {
        const section = line.sections[index] as Section;
        return [{ section, startM }, ...from(index + 1, startM + section.lengthM)];
      })
      .sort((a, b) => sumOf(a, (leg) => leg.section.lengthM) - sumOf(b, (leg) => leg.section.lengthM))
      .flat();
  return from(0, 0);
}
