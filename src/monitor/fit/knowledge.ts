/** What the daily job has learned about a line's convection and insulation. It holds until the next day's. */
import type { Correlation, PowerLaw } from '../../physics/convection.js';
import type { Line, Plant } from '../../plant/plant.js';
import type { Reference } from '../hours/references.js';
import type { SensedResistance } from '../hours/resistances.js';
import { UNFITTED_UNCERTAINTY } from '../model/line-basis.js';
import { fitId, SITE_SCOPE } from './fit.js';

export interface AcceptedFit {
  /** When it was made, which with its scope gives its id. */
  atMs: number;
  correlation: PowerLaw;
  /** Of Nu: relative, 95 %. */
  uncertainty: number;
}

export interface SectionKnowledge {
  reference?: Reference;
  /** Over that period. */
  sensed?: SensedResistance;
  lastNight?: number;
}

export interface Knowledge {
  ownFit?: AcceptedFit;
  siteFit?: AcceptedFit;
  /** The period that sets the level of the line's fit, and the end of the first such period. */
  reference?: Reference;
  commissionedMs?: number;
  /** By key. */
  sections: Record<string, SectionKnowledge>;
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
    fitId: fit ? fitId(fit === fits?.ownFit ? line.id : SITE_SCOPE, fit.atMs) : null,
    convectionUncertainty: fit?.uncertainty ?? UNFITTED_UNCERTAINTY,
  };
}
