/** What a line's instruments can tell, which one more would help most, and where its description is likely to mislead. */

import { mean, sumOf } from '../base/statistics.js';
import { CONDENSING_SUPERHEAT_K } from '../monitor/balance/balance.js';
import { metersOf, tagOfSignal, whyNoLeakShows } from '../monitor/estimator/layout.js';
import { isModelled } from '../monitor/model/surroundings.js';
import { massFlowKgPerS } from '../monitor/windows/flow-meter.js';
import { readerOf } from '../monitor/windows/line-reader.js';
import { designConductance } from '../monitor/windows/profile.js';
import { streamFluid } from '../monitor/windows/stream-reading.js';
import { boilingPointK } from '../physics/steam.js';
import { endsOf } from '../plant/catalogue/tree.js';
import { type Line, type Plant, type Section, type Signal, type Stream, type Tag, tagSi } from '../plant/plant.js';
import { closesBalance } from '../plant/streams.js';

export interface Sight {
  line: string;
  known: string[];
  /** Each with its reason. */
  unknown: string[];
  /** The instrument to add, and what it would give. */
  next: string | null;
}

/** By tag, as they arrive. */
type Values = ReadonlyMap<string, number>;

/** With this much superheat at its sources, a line's steam is unlikely to arrive saturated. */
const WELL_SUPERHEATED_K = 20;

const isTag = (signal: Signal | undefined): boolean => signal !== undefined && 'tag' in signal;
const leaves = ({ role }: Stream): boolean => role === 'consumers';

/** Of the steam that enters, by the values at hand or else by its meters' design. Null where nothing says. */
function superheatK(plant: Plant, line: Line, values: Values): number | null {
  const designed = new Map<string, number | undefined>();
  for (const { flow, pressure, temperature } of plant.lines.flatMap(({ streams }) => streams)) {
    const { designPa, designK } = tagOfSignal(plant, flow)?.meter ?? {};
    for (const [signal, value] of [
      [pressure, designPa],
      [temperature, designK],
    ] as const)
      if (signal && 'tag' in signal && value) designed.set(signal.tag, value);
  }
  const { readings } = readerOf(plant, line, (signal) => {
    if ('constant' in signal) return signal.constant;
    const raw = values.get(signal.tag);
    return raw === undefined ? (designed.get(signal.tag) ?? null) : tagSi(plant.tags.get(signal.tag) as Tag, raw);
  });
  const entering = readings.filter(({ stream }) => stream.role === 'sources' && stream.link?.end !== 'spray');
  if (entering.every(({ stream }) => !stream.temperature && !stream.takesLineTemperature)) return 0;
  const known = entering.flatMap((reading) => {
    const state = reading.stream.link?.outlet ? reading.outletState() : reading.state;
    return state?.ok ? state.temperatureK - (boilingPointK(state.pressurePa) ?? state.temperatureK) : [];
  });
  return known.length > 0 ? mean(known) : null;
}

/** The sections between the head and a node. */
function pathTo(line: Line, node: number): Section[] {
  const path: Section[] = [];
  for (let at = node; at > 0; at = line.parents[at - 1] as number) path.push(line.sections[at - 1] as Section);
  return path;
}

function largest<Item>(items: readonly Item[], size: (item: Item) => number): Item | undefined {
  return items.map((item) => ({ item, size: size(item) })).sort((a, b) => b.size - a.size)[0]?.item;
}

function named(items: readonly { id: string }[]): string {
  const ids = items.map(({ id }) => id);
  return ids.length > 5 ? `${ids.slice(0, 4).join(', ')} and ${ids.length - 4} more` : ids.join(', ');
}

/** One thing that a line may show. If it doesn't, `why`, and the instrument that would change that. */
interface Point {
  what: string;
  why?: string;
  remedy?: string;
}

function leakPoint(plant: Plant, line: Line): Point {
  const { streams } = line;
  const lacking = streams.find(closesBalance) ?? streams.find((stream) => metersOf(plant, stream).length === 0);
  const remedy =
    streams.length === 0
      ? 'flow meters where it begins and ends, for a measured loss'
      : `a flow meter of its own on ${(lacking ?? streams.at(-1))?.id}, to show a leak`;
  return { what: 'a leak', why: whyNoLeakShows(plant, line), remedy };
}

function coolingPoints(plant: Plant, line: Line, values: Values, unseen: readonly Section[]): Point[] {
  const { streams, fluid } = line;
  const what = 'the wall loss apart from a leak';
  if (streams.length === 0) return [];
  if (streams.some(({ heat }) => heat)) return [{ what, why: 'a heat meter gives no flow or temperature' }];
  if (fluid === 'steam' && (superheatK(plant, line, values) ?? Number.POSITIVE_INFINITY) < CONDENSING_SUPERHEAT_K)
    return [{ what, why: 'saturated steam condenses and does not cool' }];
  const inlet = streams.find(({ role, link, temperature }) => role === 'sources' && !link && !isTag(temperature));
  const blind = streams.filter((stream) => leaves(stream) && !isTag(stream.temperature));
  const gain = ({ position }: Stream): number =>
    sumOf(pathTo(line, position), (section) => (unseen.includes(section) ? designConductance(section) : 0));
  const best = largest(blind, gain);
  const remedy = (stream: Stream | undefined): string | undefined =>
    stream && `a thermometer at ${stream.id}, to measure how much the ${fluid} cools`;
  if (inlet) return [{ what, why: `the temperature of ${inlet.id} is not measured`, remedy: remedy(inlet) }];
  if (!streams.some((stream) => leaves(stream) && isTag(stream.temperature)))
    return [{ what, why: 'no consumer has a thermometer, so the cooling is not measured', remedy: remedy(best) }];
  if (unseen.length === 0) return [{ what }];
  const why = 'no thermometer lies downstream';
  return [
    { what },
    { what: `the cooling in ${named(unseen)}`, why, remedy: best && gain(best) > 0 ? remedy(best) : undefined },
  ];
}

function modelPoints(plant: Plant, line: Line, unseen: readonly Section[]): Point[] {
  const what = 'what the pipe should lose';
  if (line.sections.length === 0) return [{ what, why: 'the plant file has no "sections" for it' }];
  if (!isModelled(plant, line))
    return [{ what, why: 'there is no "weather"', remedy: 'an air thermometer and an anemometer, for the model' }];
  const warm = line.sections.filter(({ standby }) => standby !== 'cold');
  const sensed = warm.filter(({ surfaceTemperature }) => surfaceTemperature.some(isTag));
  const bare = warm.filter((section) => !sensed.includes(section));
  const best = largest(bare, (section) => designConductance(section) * (unseen.includes(section) ? 3 : 1));
  const remedy = `a jacket sensor on ${best?.id}, to watch its insulation`;
  return [
    { what },
    ...(sensed.length > 0 ? [{ what: `the state of the insulation of ${named(sensed)}` }] : []),
    ...(best
      ? [
          {
            what: `the state of the insulation of ${named(bare)}`,
            why: 'that takes a jacket sensor or a survey',
            remedy,
          },
        ]
      : []),
  ];
}

/** The points are in the order of what they are worth, so the first remedy helps most. */
export function sightOf(plant: Plant, line: Line, values: Values): Sight {
  const measuring = line.streams.filter((stream) => leaves(stream) && isTag(stream.temperature));
  const seen = new Set(measuring.flatMap(({ position }) => pathTo(line, position)));
  const unseen = line.sections.filter((section) => !seen.has(section) && section.standby === undefined);
  const [cooling, ...branches] = coolingPoints(plant, line, values, unseen);
  const [model, ...jackets] = modelPoints(plant, line, unseen);
  const unmetered = line.unmetered.map(({ id }) => ({
    what: `a small leak from ${id}`,
    why: 'it has no meter',
    remedy: `a flow meter on ${id}, to show smaller leaks`,
  }));
  const balance = line.streams.length > 0 ? [{ what: 'the loss by the balance' }] : [];
  const all: (Point | undefined)[] = [
    ...balance,
    leakPoint(plant, line),
    cooling,
    model,
    ...branches,
    ...unmetered,
    ...jackets,
  ];
  const points = all.filter((point) => point !== undefined);
  return {
    line: line.id,
    known: points.flatMap(({ what, why }) => (why ? [] : what)),
    unknown: points.flatMap(({ what, why }) => (why ? `${what}, because ${why}` : [])),
    next: points.find(({ why, remedy }) => why && remedy)?.remedy ?? null,
  };
}

/** What is valid as it is written, and probably not what was meant. */
export function warningsOf(plant: Plant, line: Line, values: Values): string[] {
  const { streams, fluid, sections } = line;
  const warnings: string[] = [];
  const saturated = streams.filter(
    (each) =>
      leaves(each) && !each.temperature && !each.takesLineTemperature && !each.heat && each.dryness === undefined,
  );
  const aboveK = fluid === 'steam' && saturated.length > 0 ? superheatK(plant, line, values) : 0;
  if (aboveK === null || aboveK >= WELL_SUPERHEATED_K) {
    const but =
      aboveK === null
        ? 'If the steam is superheated, the loss comes out'
        : `The steam enters ${Math.round(aboveK)} K above saturation, so the loss is likely to come out`;
    for (const { id } of saturated)
      warnings.push(
        `${id} has no temperature, so it is taken as saturated. ${but} far too high. Write "temperature: line" there, or "dryness: 1" if it is saturated.`,
      );
  }
  for (const { id, role, link, takesLineTemperature } of streams)
    if (role !== 'consumers' && !link && takesLineTemperature)
      warnings.push(
        `${id} enters without a state of its own, so it is taken to be as hot as the line, and any difference shows as loss or gain. Give it a "pressure" and a "temperature".`,
      );
  for (const link of endsOf(sections).length > 1 ? plant.links : [])
    if (link.from === line.id && link.after === undefined)
      warnings.push(
        `The line has branches and link ${link.id} has no "after", so it leaves at the head. Name its section, or write "after: head".`,
      );
  const hasGauge = ({ link, pressure }: Stream): boolean =>
    (link?.end ?? 'from') === 'from' || link?.reversible ? pressure !== undefined : link?.outlet !== undefined;
  const feed = streams.find(({ link }) => link?.end === 'to' && !link.reversible);
  if (fluid === 'steam' && feed && !streams.some(hasGauge))
    warnings.push(
      `The line has no pressure of its own, so it is taken to have that of ${feed.link?.line}. If ${feed.id} lowers the pressure, give a consumer a "pressure" and "temperature: line".`,
    );
  for (const stream of streams) {
    const tag = tagOfSignal(plant, stream.flow);
    if (Number.isNaN(massFlowKgPerS(tag, streamFluid(line, stream), 1, 1)))
      warnings.push(
        `The design state of ${tag?.name} is not ${streamFluid(line, stream)}, so there will be no balance. Correct its "meter".`,
      );
  }
  return warnings.map((warning) => `${line.id}: ${warning}`);
}
