/** What the daily job has learned about a line. It is stored, and holds until the next day's. */
import type { Correlation, PowerLaw } from '../../physics/convection.js';
import type { Line, Plant } from '../../plant/plant.js';
import type { SensedResistance, SurveyedResistance } from '../hours/resistances.js';
import { UNFITTED_UNCERTAINTY } from '../model/line-basis.js';
import type { Channel } from './channels.js';
import type { Normal } from './normal.js';
import type { Reference } from './references.js';

export interface AcceptedFit {
  id: string;
  correlation: PowerLaw;
  /** Of Nu: relative, 95 %. */
  uncertainty: number;
}

export interface SectionKnowledge {
  /** Over the section's reference period. */
  sensed?: SensedResistance;
  lastNight?: number;
  surveys: SurveyedResistance[];
  /** The survey that is the normal of a section without a sensor. */
  acceptedSurvey?: SurveyedResistance;
}

export interface ChannelKnowledge extends Normal {
  /** The part of the mean gap that exceeds the instruments' accuracy. It is a finding, not part of what is expected. */
  standingW: number;
}

export interface Knowledge {
  /** It was learned from the hours before this. */
  atMs: number;
  ownFit?: AcceptedFit;
  siteFit?: AcceptedFit;
  /** By channel, and by `section:ID`. */
  references: Record<string, Reference>;
  /** The correlation under which the resistances and normals were worked out, and a mark of their other inputs. */
  derivedWith: Correlation;
  derivedFrom: string;
  sections: Record<string, SectionKnowledge>;
  normals: Partial<Record<Channel, ChannelKnowledge>>;
  meterOffsetShare: number | null;
  findings: string[];
}

export interface InUse {
  correlation: Correlation;
  fitId: string | null;
  convectionUncertainty: number;
}

/** A pinned correlation, else the line's own fit, else the site's, else the plant file's. */
export function correlationInUse(
  plant: Plant,
  line: Line,
  fits: Pick<Knowledge, 'ownFit' | 'siteFit'> | undefined,
): InUse {
  const fit = line.convection || plant.pinConvection ? undefined : (fits?.ownFit ?? fits?.siteFit);
  return {
    correlation: fit?.correlation ?? line.convection ?? plant.convection,
    fitId: fit?.id ?? null,
    convectionUncertainty: fit?.uncertainty ?? UNFITTED_UNCERTAINTY,
  };
}
