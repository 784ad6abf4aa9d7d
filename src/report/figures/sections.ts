import { sumOf } from '../../base/statistics.js';
import type { Alarm } from '../../monitor/alarms/alarm.js';
import type { Basis } from '../../monitor/windows/line-window.js';
import { isInWind } from '../../physics/laying.js';
import type { AccountWindow } from '../../store/month-windows.js';
import type { SectionAccount } from '../../store/report.js';
import { isLossAlarm } from './avoidable.js';
import { isOutOfService } from './ledger.js';
import type { PeriodLine } from './roster.js';
import { Integral, ratio } from './sums.js';

const BEST_FIRST: readonly Basis[] = ['sensor', 'last-night', 'survey', 'design'];

interface SectionSums {
  lengthM: number;
  loss: Integral;
  excess: Integral;
  surface: Integral;
  /** Only where the air cools it. */
  fluid?: Integral;
  bases: Set<Basis>;
}

/** The modelled loss of each section of a line, over its time in service. */
export class SectionLedger {
  readonly #line: string;
  readonly #sums: Map<string, SectionSums>;

  constructor(line: PeriodLine) {
    this.#line = line.id;
    this.#sums = new Map(
      line.sections.map((section) => [
        section.id,
        {
          lengthM: section.lengthM,
          fluid: isInWind(section) ? new Integral() : undefined,
          loss: new Integral(),
          excess: new Integral(),
          surface: new Integral(),
          bases: new Set(),
        },
      ]),
    );
  }

  add(window: AccountWindow, seconds: number): void {
    if (isOutOfService(window)) return;
    for (const { id, lossW, baselineW, surfaceC, fluidC, basis } of window.sections) {
      const sums = this.#sums.get(id);
      if (!sums || lossW === null) continue;
      sums.loss.add(lossW, seconds);
      sums.excess.add(baselineW === null ? null : lossW - baselineW, seconds);
      sums.surface.add(surfaceC, seconds);
      sums.fluid?.add(fluidC, seconds);
      if (basis) sums.bases.add(basis);
    }
  }

  /** The share by which the wall loss grows for each kelvin of colder air: it goes with the fluid's lead over the air. */
  growthPerK(airC: number): number {
    const all = [...this.#sums.values()];
    const perKGJ = sumOf(all, ({ loss, fluid }) => ratio(loss.energyGJ, (fluid?.mean ?? airC) - airC) ?? 0);
    return (
      ratio(
        perKGJ,
        sumOf(all, ({ loss }) => loss.energyGJ ?? 0),
      ) ?? 0
    );
  }

  accounts(alarms: readonly Alarm[]): SectionAccount[] {
    return [...this.#sums].flatMap(([id, { lengthM, loss, excess, surface, bases }]) => {
      if (loss.energyGJ === null || loss.mean === null) return [];
      return {
        id,
        line: this.#line,
        lengthM,
        lossGJ: loss.energyGJ,
        lossWPerM: loss.mean / lengthM,
        surfaceC: surface.mean,
        excessGJ: excess.energyGJ,
        basis: BEST_FIRST.find((basis) => bases.has(basis)) ?? null,
        alarmed: alarms.some((alarm) => alarm.section === id && isLossAlarm(alarm)),
      };
    });
  }
}

/** Those under alarm come first, by their excess; the rest by their loss per metre. */
export function worstFirst(a: SectionAccount, b: SectionAccount): number {
  if (a.alarmed !== b.alarmed) return a.alarmed ? -1 : 1;
  return a.alarmed ? (b.excessGJ ?? 0) - (a.excessGJ ?? 0) : b.lossWPerM - a.lossWPerM;
}
