/** How far a section's insulation has fallen below its accepted resistance. */

import { isInWind } from '../../physics/laying.js';
import type { Section } from '../../plant/plant.js';
import type { AlarmSettings } from '../../plant/schema/alarms.js';
import type { SensedResistance, SurveyedResistance } from '../hours/resistances.js';
import { MIN_FIT_WIND_M_PER_S } from '../model/surroundings.js';
import type { LineWindow, SectionWindow } from '../windows/line-window.js';
import type { Evidence } from './detector.js';

const LEAST_FALL = 0.15;
const LEAST_NIGHTS = 9;
const SCATTERS = { night: 4, hour: 2.5 };
/** A jacket near the air's temperature says little: sky and thermometers move it by this much. */
const JACKET_DOUBT_K = 0.8;
/** In calm air, and in winds far from those of the reference, the correlation itself is in doubt. */
const DOUBT = { calm: 0.25, perLnWind: 0.08 };
const WIDER_WHILE_LEARNING = 1.8;

export interface SectionEvidence extends Evidence {
  /** The share by which the resistance has fallen. */
  fall: number;
}

/** Thresholds are on the rise in conductance, which averages without bias. */
const riseOf = (fall: number): number => fall / (1 - fall);

function evidenceOf(read: SectionWindow, accepted: number, threshold: number): SectionEvidence | undefined {
  const { resistanceMKPerW, lossW, baselineW } = read;
  if (resistanceMKPerW === null || lossW === null || baselineW === null || !(accepted > 0)) return undefined;
  const rise = accepted / Math.max(resistanceMKPerW, accepted / 100) - 1;
  return { excessW: lossW - baselineW, ratio: rise / threshold, fall: rise / (1 + rise) };
}

export function sensedEvidence(
  section: Section,
  read: SectionWindow,
  window: LineWindow,
  sensed: SensedResistance,
  complete: boolean,
  settings: AlarmSettings,
): SectionEvidence | undefined {
  if (sensed.nights < (complete ? 1 : LEAST_NIGHTS)) return undefined;
  if (settings.resistanceFall) return evidenceOf(read, sensed.resistanceMKPerW, riseOf(settings.resistanceFall));
  const learned = Math.max(
    riseOf(LEAST_FALL),
    SCATTERS.night * sensed.nightScatter,
    SCATTERS.hour * sensed.hourScatter,
  );
  const windMPerS = Math.max(window.windMPerS ?? 0, MIN_FIT_WIND_M_PER_S);
  const differenceK = Math.max((read.surfaceC ?? 0) - (window.airC ?? 0), 1);
  const doubt = isInWind(section)
    ? Math.hypot(
        JACKET_DOUBT_K / differenceK,
        windMPerS > MIN_FIT_WIND_M_PER_S ? 0 : DOUBT.calm,
        DOUBT.perLnWind * Math.log(windMPerS / Math.max(sensed.windMPerS, MIN_FIT_WIND_M_PER_S)),
      )
    : 0;
  return evidenceOf(read, sensed.resistanceMKPerW, Math.hypot(learned, doubt) * (complete ? 1 : WIDER_WHILE_LEARNING));
}

/** A later survey against the accepted one, beyond the uncertainty of both. */
export function surveyedEvidence(
  read: SectionWindow,
  accepted: SurveyedResistance,
  latest: SurveyedResistance,
  settings: AlarmSettings,
): SectionEvidence | undefined {
  const threshold = settings.resistanceFall
    ? riseOf(settings.resistanceFall)
    : Math.max(riseOf(LEAST_FALL), 2 * Math.hypot(accepted.deviation, latest.deviation));
  return evidenceOf(read, accepted.resistanceMKPerW, threshold);
}
