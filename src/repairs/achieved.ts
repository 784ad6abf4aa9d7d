/** After a repair: the saving that the record shows, against the forecast for the same hours. */
import { mean, standardDeviationOfMean } from '../base/statistics.js';
import { ALL_TIME, DAY_MS, HOUR_MS, type Span } from '../base/time.js';
import type { Insulated } from '../insulation/standard.js';
import type { LineWindow } from '../monitor/windows/line-window.js';
import { sectionLoss, solveSurface, surfaceLoss } from '../physics/section.js';
import { COVERAGE_FACTOR } from '../physics/uncertainty.js';
import type { Plant } from '../plant/plant.js';
import { repairOf } from '../plant/repair.js';
import type { Store } from '../store/store.js';
import { GJ_PER_WH } from '../studies/retrofit/annual-loss.js';
import { asItIs, type Known } from '../studies/retrofit/appraisal.js';
import { type EvidenceFinder, type SectionSnapshot, snapshotOf } from './evidence.js';
import { append, hourly, strideFor, withinRecord, YEAR_MS } from './recorded.js';

/** Savings are against what the old insulation would have lost in the same weather. */
export interface Achieved {
  /** What the loss after the repair is known from. `balance` is the line's measured loss. */
  basis: 'sensor' | 'survey' | 'balance' | null;
  /** Recorded since the repair with the line hot, over a year at most. */
  hours: number;
  forecastGJ: number | null;
  achievedGJ: number | null;
  /** From the scatter between days, k = 2. It leaves out the instruments' own errors. */
  achievedUncertaintyGJ: number | null;
  /** Achieved over forecast. */
  achievedShare: number | null;
  reasons: string[];
}

const MOST_SAMPLES = 1500;
const BEFORE_MS = 30 * DAY_MS;
const FEWEST_DAYS = 3;

interface Saving {
  basis: NonNullable<Achieved['basis']>;
  savingW: number;
  uncertaintyW: number | null;
}

/** Neighbouring hours are alike, so the scatter is taken between days. */
function dailyMeans(values: readonly (readonly [timeMs: number, value: number])[]): number[] {
  const days = new Map<number, number[]>();
  for (const [timeMs, value] of values) append(days, Math.floor(timeMs / DAY_MS), value);
  return [...days.values()].map(mean);
}

class Comparison {
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #before: Known;

  constructor(plant: Plant, store: Store, before: Known) {
    this.#plant = plant;
    this.#store = store;
    this.#before = before;
  }

  moments(wanted: Span): { moments: SectionSnapshot[]; hours: number } {
    const span = withinRecord(this.#store, wanted);
    const spanHours = Math.max(span.endMs - span.startMs, 0) / HOUR_MS;
    const stride = strideFor(spanHours, MOST_SAMPLES);
    const moments = [...hourly(this.#store, span, stride)].flatMap(
      (inputs) => snapshotOf(this.#plant, this.#before.state, inputs) ?? [],
    );
    return { moments, hours: Math.min(moments.length * stride, spanHours) };
  }

  lossW({ section, resistance }: Insulated, { fluidK, around }: Pick<SectionSnapshot, 'fluidK' | 'around'>): number {
    const surface = solveSurface(section, fluidK, resistance, around, this.#before.state.correlation);
    return (surface && sectionLoss(section, surface, fluidK, around)?.lossW) ?? Number.NaN;
  }

  oldW(moment: Pick<SectionSnapshot, 'fluidK' | 'around'>): number {
    return this.lossW(asItIs(this.#before), moment);
  }

  /** The sensor counts only at night, so the share of the old loss that it shows saved is applied to all hours. */
  bySensor(moments: readonly SectionSnapshot[]): Saving | undefined {
    const { section, correlation } = this.#before.state;
    const shares = dailyMeans(
      moments.flatMap((moment) => {
        const { timeMs, sensorK, fluidK, around } = moment;
        const loss =
          sensorK !== null && sectionLoss(section, surfaceLoss(section, sensorK, around, correlation), fluidK, around);
        return loss ? [[timeMs, 1 - loss.lossW / this.oldW(moment)] as const] : [];
      }),
    );
    if (shares.length === 0) return undefined;
    const oldW = mean(moments.map((moment) => this.oldW(moment)));
    const scatter = shares.length < FEWEST_DAYS ? null : standardDeviationOfMean(shares);
    return {
      basis: 'sensor',
      savingW: oldW * mean(shares),
      uncertaintyW: scatter === null ? null : COVERAGE_FACTOR * oldW * scatter,
    };
  }

  /** By how much the line's measured loss has dropped against the model with the old insulation. Meter bias cancels. */
  byBalance(repair: Span, moments: readonly SectionSnapshot[]): Saving | string {
    const { line, section } = this.#before.state;
    const earlier = this.moments({ startMs: repair.startMs - BEFORE_MS, endMs: repair.startMs }).moments;
    const twin = line.sections.find((other) => {
      const its = other !== section && other.surfaceTemperature.length === 0 && repairOf(this.#plant, other);
      return its && its.endMs > repair.startMs - BEFORE_MS && its.startMs < (moments.at(-1)?.timeMs ?? 0);
    });
    if (twin) return `The line's balance can't tell this repair from that of ${twin.id}. Survey the section again.`;
    // A leak or a wrong instrument moves the balance too. It goes on when its alarm is accepted.
    const faults = this.#store.alarms
      .between()
      .filter((alarm) => alarm.line === line.id && alarm.diagnosis && alarm.diagnosis.what !== 'insulation');
    const isFaulty = ({ startMs, endMs }: Span): boolean =>
      faults.some(
        ({ sinceMs, clearedAtMs, acceptedAtMs }) =>
          endMs > sinceMs &&
          (acceptedAtMs === null ? startMs < (clearedAtMs ?? endMs) : sinceMs > repair.startMs - BEFORE_MS),
      );
    const paired = (list: readonly SectionSnapshot[]): (readonly [SectionSnapshot, LineWindow])[] =>
      list.flatMap((moment) => {
        const window = this.#store.windows.get(line.id, moment.timeMs);
        return window?.quality === 'good' && !window.reasons.includes('unsteady') && !isFaulty(window)
          ? [[moment, window] as const]
          : [];
      });
    const periods = [paired(earlier), paired(moments)];
    const all = periods.flat();
    const measured =
      all.filter(([, window]) => window.wallW !== null).length > 0.9 * all.length ? 'wallW' : 'measuredW';
    const [before = [], after = []] = periods.map((period) =>
      dailyMeans(
        period.flatMap(([moment, window]) => {
          const [lineW, ownW] = [window[measured], window.sections.find(({ id }) => id === section.id)?.lossW ?? null];
          if (lineW === null || ownW === null || window.modelW === null) return [];
          return [[moment.timeMs, lineW - (window.modelW - ownW + this.oldW(moment))] as const];
        }),
      ),
    );
    if (before.length < FEWEST_DAYS || after.length < FEWEST_DAYS)
      return `This needs a jacket sensor, a new survey, or ${FEWEST_DAYS} days of the line's balance without an alarm, both before and after the repair.`;
    const scatterW = Math.hypot(standardDeviationOfMean(before) ?? 0, standardDeviationOfMean(after) ?? 0);
    return { basis: 'balance', savingW: mean(before) - mean(after), uncertaintyW: COVERAGE_FACTOR * scatterW };
  }
}

export function nothingAchieved(reason: string): Achieved {
  const unknown = { forecastGJ: null, achievedGJ: null, achievedUncertaintyGJ: null, achievedShare: null };
  return { basis: null, hours: 0, ...unknown, reasons: [reason] };
}

/** `before` is the section as it was known when the repair began. */
export function achievedSaving(
  plant: Plant,
  store: Store,
  finder: EvidenceFinder,
  before: Known,
  repair: Span,
): Achieved {
  const { section, toStandard } = before.state;
  const comparison = new Comparison(plant, store, before);
  const { moments, hours } = comparison.moments({ startMs: repair.endMs, endMs: repair.endMs + YEAR_MS });
  const survey = finder.survey(before.state, { startMs: repair.endMs, endMs: ALL_TIME.endMs });
  // Without a record, a later survey still tells what share of the forecast was reached.
  const conditions = moments.length > 0 ? moments : survey ? [survey.seen] : [];
  if (conditions.length === 0) return nothingAchieved('There is neither a record nor a survey since the repair.');
  const savingW = (pipe: Insulated): number =>
    mean(conditions.map((each) => comparison.oldW(each) - comparison.lossW(pipe, each)));
  const bySurvey: Saving | undefined = survey && {
    basis: 'survey',
    savingW: savingW({ section, resistance: survey.resistanceMKPerW }),
    uncertaintyW: null,
  };
  const found = comparison.bySensor(moments) ?? bySurvey ?? comparison.byBalance(repair, moments);
  const saving = typeof found === 'string' ? undefined : found;
  const forecastW = typeof toStandard === 'string' ? null : savingW(toStandard);
  const overHours = (powerW: number | null | undefined): number | null =>
    powerW == null || hours === 0 ? null : powerW * hours * GJ_PER_WH;
  return {
    basis: saving?.basis ?? null,
    hours,
    forecastGJ: overHours(forecastW),
    achievedGJ: overHours(saving?.savingW),
    achievedUncertaintyGJ: overHours(saving?.uncertaintyW),
    achievedShare: saving && forecastW !== null && forecastW > 0 ? saving.savingW / forecastW : null,
    reasons: [found, toStandard].filter((each) => typeof each === 'string'),
  };
}
