/** Judges each section's insulation: the `insulation` alarms, and the `instrument` alarm for a loose sensor. */

import { HOUR_MS } from '../../base/time.js';
import type { Section } from '../../plant/plant.js';
import { tagsOf } from '../../plant/schema/signal.js';
import { surveyAt } from '../hours/resistances.js';
import { sectionSubject } from '../learning/references.js';
import type { SectionWindow } from '../windows/line-window.js';
import { reason } from '../windows/reasons.js';
import { sectionKnowledge } from './basis.js';
import { accrue, type Change, step, type Timing, withDelays } from './detector.js';
import { detectorOf, type Moment, signOf } from './line-state.js';
import { type SectionEvidence, sensedEvidence, surveyedEvidence } from './section-evidence.js';
import type { Sign } from './symptom.js';
import { looseSensorMessage, sectionMessage } from './wording.js';

/** In time with jacket readings, so the days between the nights don't count. */
const SENSED: Timing = { filterMs: 2 * HOUR_MS, onDelayMs: 2 * HOUR_MS, offDelayMs: 3 * HOUR_MS };
/** A survey is one finished measurement, with nothing to wait for. */
const SURVEYED: Timing = { filterMs: 1, onDelayMs: 0, offDelayMs: 0 };
/** Longer than a night, which rain that no gauge records could fill. */
const LOOSE: Timing = { filterMs: HOUR_MS, onDelayMs: 16 * HOUR_MS, offDelayMs: 2 * HOUR_MS };
const SHOWN_OVER_MS = 4 * HOUR_MS;

function evidenceFor(
  { result, knowledge, state, settings }: Moment,
  section: Section,
  read: SectionWindow,
): SectionEvidence | undefined {
  const known = sectionKnowledge(knowledge, state, section.id);
  if (read.basis === 'survey') {
    const latest = known && surveyAt(known.surveys, result.window.startMs);
    return latest && known.acceptedSurvey && !known.sensed
      ? surveyedEvidence(read, known.acceptedSurvey, latest, settings)
      : undefined;
  }
  if (!known?.sensed || read.basis === 'design') return undefined;
  const complete = knowledge?.references[sectionSubject(section.id)]?.complete ?? false;
  return sensedEvidence(section, read, result.window, known.sensed, complete, settings);
}

export function watchSensor(moment: Moment, section: Section, read: SectionWindow): Sign[] {
  const { window } = moment.result;
  const watched = `sensor:${section.id}` as const;
  const cold = window.reasons.includes(reason('cold-jacket', section.id));
  if (!cold && !(read.basis === 'sensor' && moment.state.detectors[watched])) return [];
  const change = step(detectorOf(moment.state, watched), { excessW: 0, ratio: cold ? 2 : 0 }, window, LOOSE);
  const signs = signOf(moment, watched, change, (about) => ({
    kind: 'instrument',
    cause: null,
    section: section.id,
    message: looseSensorMessage(about, section.id, tagsOf(section.surfaceTemperature)),
  }));
  return signs.map((sign) => ({ ...sign, excessW: null, excessJ: null }));
}

export function watchSection(moment: Moment, section: Section, read: SectionWindow): Sign[] {
  const { window } = moment.result;
  const evidence = evidenceFor(moment, section, read);
  if (!evidence) return [];
  const watched = `section:${section.id}` as const;
  const detector = detectorOf(moment.state, watched);
  const ms = window.endMs - window.startMs;
  let change: Change;
  if (read.basis !== 'last-night') {
    change = step(detector, evidence, window, read.basis === 'survey' ? SURVEYED : withDelays(SENSED, moment.settings));
  } else if (detector.active) {
    // By day there is nothing new to judge, but the heat goes on being lost.
    accrue(detector, evidence, ms);
    change = 'updated';
  }
  if (detector.sinceMs !== null && evidence.ratio > 0.5) {
    const share = read.basis === 'survey' ? 1 : Math.max(ms / detector.excessMs, 1 - Math.exp(-ms / SHOWN_OVER_MS));
    detector.fall = (detector.fall ?? 0) + share * (evidence.fall - (detector.fall ?? 0));
  }
  return signOf(moment, watched, change, (about) => {
    const sensors = read.basis === 'survey' ? [] : tagsOf(section.surfaceTemperature);
    return {
      kind: 'insulation',
      cause: 'insulation',
      section: section.id,
      message: sectionMessage(about, section.id, detector.fall ?? 0, sensors),
    };
  });
}
