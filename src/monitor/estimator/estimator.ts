/** Explains each line's balance, window by window. It does no I/O and reads no clock. */

import { meanOf, sumOf } from '../../base/statistics.js';
import { DAY_MS, HOUR_MS } from '../../base/time.js';
import { mapping, type Work } from '../../base/work.js';
import type { Line, Plant, Section } from '../../plant/plant.js';
import { repairOf } from '../../plant/repair.js';
import type { LineResult } from '../hours/evaluate.js';
import type { WindowInputs } from '../windows/inputs.js';
import { hasReason } from '../windows/reasons.js';
import { account, accountByModel, bookWindow, leakShare, valuesOf } from './account.js';
import { closeCase, mendingOf } from './cases.js';
import type { Climate } from './climate.js';
import { climateAfter } from './climate.js';
import { coolingRows } from './cooling-rows.js';
import type { Candidate, Case } from './filter.js';
import { carriedOver, caseEffect } from './filter.js';
import type { Flowing } from './flows.js';
import { flowingOf, flowsOf, throughputOf } from './flows.js';
import type { Bell } from './gaussian.js';
import type { GroupState } from './group.js';
import { Group } from './group.js';
import type { Layout, Unknown } from './layout.js';
import { balanceChannel, groupLayouts } from './layout.js';
import type { LineMemory } from './memory.js';
import { followModel, missingKgPerS, newMemory, refit } from './memory.js';
import type { Outlook } from './outlook.js';
import { CREEP, FAULTS, REPAIR } from './priors.js';
import type { Parts } from './rows.js';
import { balanceRow, partsOf } from './rows.js';
import type { Walls } from './walls.js';
import { wallsOf } from './walls.js';

/** Plain data, so that it survives a restart. */
export interface EstimatorState {
  climate: Climate | null;
  cases: number;
  groups: GroupState[];
  /** By the line's key. */
  lines: [string, LineMemory][];
}

/** Which of a window's readings may be learned from. */
export interface Trust {
  balance: boolean;
  cooling: boolean;
  /** It is shut down or warming up again. */
  rests: boolean;
}

/** What a section's own sensor or survey says. */
export interface SectionNews {
  /** The loss above its normal, while its alarm stands. */
  excessW: number | null;
  /** The last time at which its sensor had read for hours and shown nothing. */
  quietMs: number | null;
  /** When its alarm last stood. */
  alarmedMs: number | null;
  /** Its alarm is only waiting out its delay. */
  isImminent: boolean;
}

/** A window as the estimator has understood it. */
export interface Explained {
  result: LineResult;
  layout: Layout;
  parts: Parts;
  outlook: Outlook;
}

/** A line says that it is learning for this long, and until it has been judged for that long. */
const LEARNING = { ms: 19.5 * DAY_MS, judgedMs: 120 * HOUR_MS };

/** Below this share of its first flow, a line's meters are at their cut-off. */
const LEAST_LOAD = 0.1;

/** A gross leak or meter error changes the flows by more than the cooling can be corrected for. */
const GROSS_EFFECT = 0.06;

export class Estimator {
  readonly #plant: Plant;
  readonly #memories: Map<string, LineMemory>;
  readonly #groups: Group[];
  /** By the line's key. */
  readonly #places = new Map<string, { layout: Layout; group: Group }>();
  readonly #newsOf: (section: Section) => SectionNews;
  #climate: Climate | null;
  #cases: number;

  /** `saved` may come from an earlier version of the plant. */
  constructor(plant: Plant, newsOf: (section: Section) => SectionNews, saved?: EstimatorState) {
    this.#plant = plant;
    this.#newsOf = newsOf;
    this.#climate = saved?.climate ?? null;
    this.#cases = saved?.cases ?? 0;
    const before = new Map(saved?.lines);
    this.#memories = new Map();
    this.#groups = groupLayouts(plant).map((layouts) => {
      const filter = carriedOver(layouts, saved?.groups.map((each) => each.filter) ?? []);
      const steppedMs =
        saved?.groups.find((each) => each.filter.keys.includes(filter.keys.at(-1) ?? '') || each.filter === filter)
          ?.steppedMs ?? null;
      const group: Group = new Group(layouts, { filter, steppedMs }, this.#memories, {
        priorOf: (key, found) => this.#priorOf(group, key, found),
        holdMsOf: (line) => line.alarms?.onDelay ?? plant.alarms.onDelay,
        nextCaseId: () => ++this.#cases,
      });
      for (const layout of layouts) this.#adopt(layout, group, before.get(layout.line.key));
      return group;
    });
  }

  state(): EstimatorState {
    return {
      climate: this.#climate,
      cases: this.#cases,
      groups: this.#groups.map(({ state }) => state),
      lines: [...this.#memories],
    };
  }

  /** Takes the next window, and fills in each line's account. It yields after each group. */
  *advance(
    inputs: WindowInputs,
    results: readonly LineResult[],
    trustOf: (line: Line) => Trust,
  ): Work<Map<Line, Explained>> {
    const climate = climateAfter(this.#climate, this.#plant, inputs, results, (line) => trustOf(line).rests);
    this.#climate = climate;
    const parted = new Map(
      yield* mapping(results, (result) => [result, this.#take(inputs, result, climate, trustOf(result.line))] as const),
    );
    for (const group of this.#groups) if (group.step(inputs)) yield;
    const explained = new Map<Line, Explained>();
    yield* mapping(results, (result) => {
      const found = this.#explain(result, parted.get(result));
      if (!found) return;
      const { line, window, balance } = result;
      const memory = this.#memories.get(line.key) as LineMemory;
      const { layout, parts, outlook } = found;
      bookWindow(
        memory.day,
        layout,
        window,
        parts,
        outlook,
        this.#places.get(line.key)?.group.filter.state.cases ?? [],
      );
      if (balance?.inflowKgPerS) memory.missingShare = missingKgPerS(memory, layout, parts) / balance.inflowKgPerS;
      explained.set(line, found);
    });
    return explained;
  }

  /** Gives what fills in a line's account in a window that is still open. It changes no state. */
  previewer(
    inputs: WindowInputs,
    results: readonly LineResult[],
    rests: (line: Line) => boolean,
  ): (result: LineResult) => Explained | undefined {
    const climate = climateAfter(this.#climate, this.#plant, inputs, results, rests);
    return (result) => {
      const memory = this.#memories.get(result.line.key);
      const copy = memory && { ...memory, ...structuredClone({ yardsticks: memory.yardsticks, loads: memory.loads }) };
      return this.#explain(result, copy && this.#understand(inputs, result, climate, copy)?.parts);
    };
  }

  #explain(result: LineResult, parts: Parts | undefined): Explained | undefined {
    const [layout, outlook] = [this.layoutOf(result.line), this.memoryOf(result.line)?.outlook];
    if (!parts || !layout || !outlook) {
      accountByModel(result);
      return undefined;
    }
    account(result, parts, outlook);
    return { result, layout, parts, outlook };
  }

  /** From 0 to 1. */
  learnedShare({ key }: Line, nowMs: number): number {
    const memory = this.#memories.get(key);
    return memory ? Math.min((nowMs - memory.firstMs) / LEARNING.ms, memory.judgedMs / LEARNING.judgedMs, 1) : 0;
  }

  memoryOf({ key }: Line): LineMemory | undefined {
    return this.#memories.get(key);
  }

  layoutOf({ key }: Line): Layout | undefined {
    return this.#places.get(key)?.layout;
  }

  /** Those that show most on this line, oldest first. */
  casesOf({ key }: Line): Case[] {
    return this.#places.get(key)?.group.filter.state.cases.filter(({ line }) => line === key) ?? [];
  }

  unknownOf({ key }: Line, candidate: Candidate): Unknown {
    return this.#places.get(key)?.group.filter.unknowns.get(candidate.key) as Unknown;
  }

  /** Ends a case that has faded. */
  fold(found: Case): void {
    this.#places.get(found.line)?.group.fold(found);
  }

  recalibrate({ key }: Line): void {
    const place = this.#places.get(key);
    place?.group.recalibrate(place.layout);
  }

  /** Forgets a line's last readings and the cases that came of them, which an instrument has spoiled since it failed. */
  distrust(line: Line, sinceMs: number): void {
    const place = this.#places.get(line.key);
    if (!place) return;
    place.group.release(place.layout);
    for (const found of this.casesOf(line)) if (found.openedMs > sinceMs) closeCase(place.group.filter, found);
  }

  /** The loss of a stretch that a jump of 1 in its unknown adds. */
  #stretchW({ key }: Line, unknown: Unknown): number {
    const at = this.#places.get(key)?.layout.unknowns.indexOf(unknown) ?? -1;
    return this.#memories.get(key)?.parts?.wall.by[at] ?? 0;
  }

  /** What the stretch's own alarms stand for, beyond what earlier cases have taken. */
  sensedExcessW(line: Line, unknown: Unknown, found: Case): number {
    const taken = this.casesOf(line).filter(
      (each) => each.inModel && each.id < found.id && each.candidates[0]?.key === unknown.key && caseEffect(each) > 0,
    );
    const excessW = sumOf(unknown.sections ?? [], (section) => this.#newsOf(section).excessW ?? 0);
    const leftW =
      excessW - sumOf(taken, ({ candidates }) => (candidates[0]?.size ?? 0) * this.#stretchW(line, unknown));
    return leftW > 0.2 * excessW ? leftW : 0;
  }

  /** Whether a section's sensor has shown, since a time, that all is well. */
  isVouchedFor(section: Section, sinceMs: number): boolean {
    const { quietMs, excessW } = this.#newsOf(section);
    return (quietMs ?? 0) > sinceMs + 4 * HOUR_MS && excessW === null;
  }

  isAboutToAlarm(section: Section): boolean {
    return this.#newsOf(section).isImminent;
  }

  #adopt(layout: Layout, group: Group, memory: LineMemory | undefined): void {
    const { line } = layout;
    this.#places.set(line.key, { layout, group });
    if (!memory) return;
    this.#memories.set(line.key, memory);
    refit(memory, layout, group.filter);
  }

  #understand(
    inputs: WindowInputs,
    result: LineResult,
    climate: Climate,
    { yardsticks, loads, condenses }: Pick<LineMemory, 'yardsticks' | 'loads' | 'condenses'>,
  ): { walls: Walls; flows: Flowing[]; parts: Parts } | undefined {
    const layout = this.layoutOf(result.line);
    if (
      !layout ||
      hasReason(result.window, 'out-of-service') ||
      (hasReason(result.window, 'standby') && result.window.modelW !== null)
    )
      return undefined;
    const walls = wallsOf(layout, result, yardsticks, climate);
    if (!walls) return undefined;
    const filter = this.#places.get(result.line.key)?.group.filter;
    const missedShare = filter?.state.belief.mean[filter.placeOf(layout.unknowns[layout.unseen]?.key ?? '')] ?? 1;
    const flows = result.balance
      ? flowingOf(this.#plant, layout, result, inputs, yardsticks, climate, loads, missedShare)
      : [];
    return { walls, flows, parts: partsOf(layout, result, yardsticks, climate, walls, flows, condenses) };
  }

  #take(inputs: WindowInputs, result: LineResult, climate: Climate, trust: Trust): Parts | undefined {
    const { line, window, balance } = result;
    const place = this.#places.get(line.key);
    if (!place) return undefined;
    const { layout, group } = place;
    const throughput = balance ? throughputOf(flowsOf(result)) : 0;
    if (!this.#memories.has(line.key) && throughput > 0) this.#memories.set(line.key, newMemory(layout, result));
    const memory = this.#memories.get(line.key);
    const understood = memory && this.#understand(inputs, result, climate, memory);
    if (!understood) return undefined;
    const { walls, flows, parts } = understood;
    const ms = window.endMs - window.startMs;
    const judged = trust.balance && throughput > LEAST_LOAD * memory.yardsticks.flowKgPerS;
    const isGross = this.casesOf(line).some(
      (found) =>
        found.channel === balanceChannel(line) &&
        layout.leak >= 0 &&
        Math.abs(caseEffect(found)) > GROSS_EFFECT &&
        !found.accepted &&
        !found.standing,
    );
    const cools = judged && trust.cooling && !isGross;
    const rows = cools
      ? coolingRows(layout, result, walls, parts, flows, memory.outlook ? valuesOf(memory.outlook) : undefined)
      : [];
    if (cools) memory.condenses = rows.some((row) => row?.saturated);
    if (judged && layout.leak >= 0) rows[0] = balanceRow(layout, result, parts, flows, memory.yardsticks);
    group.add(layout, rows, window.endMs);
    memory.parts = { wall: parts.wall, leak: parts.leak };
    if (judged) {
      memory.judgedMs += ms;
      memory.judgedUntilMs = window.endMs;
      memory.leastKgPerS = Math.min(memory.leastKgPerS, throughput);
      memory.mostKgPerS = Math.max(memory.mostKgPerS, throughput);
    }
    followModel(memory, layout, window, parts.wall);
    return parts;
  }

  /** By the plant file, or because its alarm stood then, and has not gone on for long since. */
  #mayBeMended(section: Section, timeMs: number): boolean {
    const repair = repairOf(this.#plant, section);
    const laterMs = (this.#newsOf(section).alarmedMs ?? Number.NaN) - timeMs;
    return (
      (laterMs > -DAY_MS && laterMs < REPAIR.withinMs) ||
      (repair !== undefined && timeMs > repair.startMs - REPAIR.withinMs && timeMs < repair.endMs + REPAIR.withinMs)
    );
  }

  #priorOf(group: Group, key: string, found?: Case): readonly Bell[] {
    const unknown = group.filter.unknowns.get(key);
    if (!unknown?.fault) {
      const isSeenToEnd = ({ inModel, candidates }: Case): boolean =>
        inModel &&
        found !== undefined &&
        (group.filter.unknowns.get(candidates[0]?.key ?? '')?.sections ?? []).some((section) =>
          this.#mayBeMended(section, found.sinceMs),
        );
      return mendingOf(group.filter, key, group.state.steppedMs ?? 0, isSeenToEnd);
    }
    const prior = FAULTS[unknown.fault];
    const line = group.layouts.find(({ unknowns }) => unknowns.includes(unknown))?.line as Line;
    if (unknown.fault === 'leak') {
      // No more can be mended than leaks.
      const { outlook } = this.#memories.get(line.key) ?? {};
      const room = outlook
        ? leakShare(
            this.layoutOf(line) as Layout,
            valuesOf(outlook, (id) => id !== found?.id),
          )
        : 0;
      return prior.flatMap((bell) =>
        -bell.mean < 1.5 * room + 0.002 ? { ...bell, weight: bell.weight * (unknown.share ?? 1) } : [],
      );
    }
    if (unknown.fault === 'thermometer') {
      const { thermometers, unknowns } = this.layoutOf(line) as Layout;
      const load = this.#memories.get(line.key)?.loads[thermometers.indexOf(unknowns.indexOf(unknown))];
      // Steam is no colder than its boiling point.
      const mostK = Math.max(load?.superheatK ?? Number.POSITIVE_INFINITY, 0) + 3;
      return prior.filter(({ mean }) => mean < mostK && !(found?.creeps && Math.abs(mean) > CREEP.mostK));
    }
    if (unknown.fault !== 'insulation' || !found) return prior;
    const { sections = [] } = unknown;
    const unvouched =
      sections.length === 0
        ? 1
        : meanOf(
            sections,
            (section) => Number(!this.isVouchedFor(section, found.sinceMs)),
            ({ lengthM }) => lengthM,
          );
    const bells = prior.map((bell) => ({ ...bell, weight: bell.weight * (unvouched + 0.02) }));
    if (sections.some((section) => this.#mayBeMended(section, found.sinceMs))) bells.push(REPAIR.bell);
    const sensed = this.sensedExcessW(line, unknown, found) / this.#stretchW(line, unknown);
    // That a sensor shows a fault in the same days is far beyond chance.
    return sensed > 0 && Number.isFinite(sensed)
      ? [...bells, { weight: 50, mean: sensed, deviation: 0.4 * sensed }]
      : bells;
  }
}
