import type { Alarm } from '../../monitor/alarms/alarm.js';
import type { Basis } from '../../monitor/windows/line-window.js';
import type { AccountWindow } from '../../store/month-windows.js';
import type { SectionAccount } from '../../store/report.js';
import { isLossAlarm } from './avoidable.js';
import { isOutOfService } from './ledger.js';
import type { PeriodLine } from './roster.js';
import { Integral } from './sums.js';

const BEST_FIRST: readonly Basis[] = ['sensor', 'last-night', 'survey', 'design'];

interface SectionSums {
  lengthM: number;
  loss: Integral;
  excess: Integral;
  surface: Integral;
  bases: Set<Basis>;
}

/** The modelled loss of each section of a line, over its time in service. */
export class SectionLedger {
  readonly #line: string;
  readonly #sums: Map<string, SectionSums>;

  constructor(line: PeriodLine) {
    this.#line = line.id;
    this.#sums = new Map(
      line.sections.map(({ id, lengthM }) => [
        id,
        {
          lengthM,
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
    for (const { id, lossW, baselineW, surfaceC, basis } of window.sections) {
      const sums = this.#sums.get(id);
      if (!sums || lossW === null) continue;
      sums.loss.add(lossW, seconds);
      sums.excess.add(baselineW === null ? null : lossW - baselineW, seconds);
      sums.surface.add(surfaceC, seconds);
      if (basis) sums.bases.add(basis);
    }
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
