/** From what has been learned to what the surface model needs for one window. */
import type { Line, Plant } from '../../plant/plant.js';
import { surveyAt } from '../hours/resistances.js';
import { correlationInUse, type Knowledge, type SectionKnowledge } from '../learning/knowledge.js';
import { sectionSubject, type Verdicts } from '../learning/references.js';
import type { LineBasis, SectionResistances } from '../model/line-basis.js';
import type { LineWindow } from '../windows/line-window.js';
import { subjectsOfReason } from '../windows/reasons.js';
import type { LineState } from './line-state.js';

/** Undefined from when a person accepts the section's state until the next daily job. */
export function sectionKnowledge(
  knowledge: Knowledge | undefined,
  { acceptedMs }: Verdicts,
  id: string,
): SectionKnowledge | undefined {
  return knowledge && (acceptedMs[sectionSubject(id)] ?? knowledge.atMs) <= knowledge.atMs
    ? knowledge.sections[id]
    : undefined;
}

export function basisOf(
  plant: Plant,
  line: Line,
  knowledge: Knowledge | undefined,
  state: LineState,
  timeMs: number,
  frozen: readonly string[],
): LineBasis {
  const sections = new Map<string, SectionResistances>();
  for (const { id, surfaceTemperature } of line.sections) {
    const known = knowledge?.sections[id];
    const current = sectionKnowledge(knowledge, state, id);
    const tonight = state.tonight[id];
    const awaitsSensor =
      surfaceTemperature.length > 0 &&
      (sectionSubject(id) in state.acceptedMs || !knowledge?.references.total?.complete);
    const unsensed = current && !awaitsSensor ? (current.acceptedSurvey?.resistanceMKPerW ?? 'design') : undefined;
    const resistances: SectionResistances = {
      lastNight: tonight ? 1 / tonight.conductance : known?.lastNight,
      survey: surveyAt(known?.surveys ?? [], timeMs)?.resistanceMKPerW,
      accepted: current?.sensed?.resistanceMKPerW ?? unsensed,
    };
    if (resistances.lastNight !== undefined || resistances.survey !== undefined || resistances.accepted !== undefined)
      sections.set(id, resistances);
  }
  const { correlation, fitId, convectionUncertainty } = correlationInUse(plant, line, knowledge);
  return {
    correlation,
    fitId,
    convectionUncertainty,
    sections,
    meterOffsetShare: knowledge?.meterOffsetShare ?? 0,
    frozen,
  };
}

/** A past window keeps what was known at its time: which tags were frozen, and what the night before it had shown. */
export function asRecorded(basis: LineBasis, recorded: LineWindow): LineBasis {
  const sections = new Map(basis.sections);
  for (const { id, basis: from, resistanceMKPerW } of recorded.sections)
    if (from === 'last-night' && resistanceMKPerW !== null)
      sections.set(id, { ...sections.get(id), lastNight: resistanceMKPerW });
  return { ...basis, sections, frozen: [...new Set([...basis.frozen, ...subjectsOfReason(recorded, 'frozen-tag')])] };
}
