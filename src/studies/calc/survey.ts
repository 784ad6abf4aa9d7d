/** `calculate: survey`: one jacket reading, with its uncertainty budget. Kruczek (2013), eqs. 15 to 18 and 22 to 25. */

import { z } from 'zod';
import { contributionLabels } from '../../base/budget-labels.js';
import type { Figure, Sheet } from '../../base/sheet.js';
import { mean, standardDeviationOfMean } from '../../base/statistics.js';
import { type Assessment, assess, REQUIRED_EFFICIENCY, type Sighting } from '../../insulation/assessment.js';
import { equivalentK, markHot, sized } from '../../insulation/hot-spots.js';
import { toStandard } from '../../insulation/standard.js';
import { surfaceWarnings, WARNINGS } from '../../insulation/warnings.js';
import { celsius } from '../../physics/constants.js';
import { isInWind } from '../../physics/laying.js';
import { surfaceLoss } from '../../physics/section.js';
import { boilingPointK } from '../../physics/steam.js';
import { uncertaintiesFor } from '../../physics/uncertainty.js';
import { convectionSchema } from '../../plant/schema/convection.js';
import { uncertaintySchema } from '../../plant/schema/retrofit.js';
import { standardRowSchema } from '../../plant/schema/section-retrofit.js';
import { mapping, quantity } from '../../plant/yaml/fields.js';
import type { Outline } from '../../plant/yaml/outline.js';
import type { YamlFile } from '../../plant/yaml/yaml-file.js';
import type { Calculation } from './calculator.js';
import { caseSectionSchema } from './case-section.js';
import { angleFactorOf, atmosphere, atmosphereOf, caseFields, windAngleFields, windAngleRules } from './conditions.js';
import { degrees, methodName, methodNote, modelWarnings } from './remarks.js';

export interface SurveyResult extends Assessment {
  /** Underground, the laying. */
  correlation: string;
  outOfRange: boolean;
  standardDeviationOfMeanK: number | null;
  warnings: string[];
}

const temperature = quantity('temperature');

const conditionsSchema = (outline: Outline) =>
  mapping(
    {
      surfaceTemperature: z.union(
        [temperature.transform((one) => [one]), z.array(temperature).min(1, 'Add a temperature.')],
        {
          error: "Write the jacket's temperature, or a list with one for each piece.",
        },
      ),
      airTemperature: temperature,
      radiantTemperature: temperature.optional(),
      fluidTemperature: temperature.optional(),
      windSpeed: quantity('speed', { min: 0, max: 75 }).optional(),
      ...windAngleFields,
      pressure: quantity('pressure', {}, atmosphereOf(outline)).optional(),
      atmosphere: atmosphere.optional(),
    },
    (has, problem) => windAngleRules(outline, has, problem),
  );

type SurveyCaseConditions = z.output<ReturnType<typeof conditionsSchema>>;

function impossibility(
  { surfaceTemperature, airTemperature }: SurveyCaseConditions,
  fluidK: number | null,
): string | undefined {
  if (Math.min(...surfaceTemperature) <= airTemperature)
    return 'The surface must be warmer than the air. Check both; a shiny jacket may be mirroring the sky.';
  if (Math.max(...surfaceTemperature) > (fluidK ?? Number.POSITIVE_INFINITY))
    return "The surface is hotter than the fluid inside. Check both, and the camera's emissivity.";
  return undefined;
}

function sheetOf(result: SurveyResult, name: string | undefined, method: string): Sheet {
  const { standard, meetsEfficiency } = result;
  const figures: Figure[] = [
    ['Loss, with the local loss factor', result.lossWPerM, 'loss per length'],
    ['Standard uncertainty', result.standardUncertaintyWPerM, 'loss per length'],
    ['Expanded uncertainty, k = 2', result.expandedUncertaintyWPerM, 'loss per length'],
    ['Loss of the plain jacket', result.jacketLossWPerM, 'loss per length'],
    ['Loss of the section', result.lossW, 'heat flow'],
    ['Surface temperature', celsius(result.surfaceC), 'temperature'],
    ['Standard deviation of its mean', result.standardDeviationOfMeanK, 'temperature difference'],
    ['Convective coefficient', result.convectionWPerM2K, 'coefficient'],
    ['Insulation resistance', result.resistanceMKPerW, 'resistance'],
    ['Resistance to standard', standard?.resistanceMKPerW ?? null, 'resistance'],
    ['Loss to standard', standard?.lossWPerM ?? null, 'loss per length'],
    ['Relative loss ξ', result.relativeLoss, { unit: '', digits: 2 }],
    ['Insulation efficiency', result.efficiency, 'share'],
    [`At least ${100 * REQUIRED_EFFICIENCY} %`, meetsEfficiency === null ? null : meetsEfficiency ? 'yes' : 'no'],
  ];
  const rows = result.contributions
    .filter((part) => part.standardUncertainty > 0)
    .map((part) => [...contributionLabels(part), part.contributionWPerM, part.share]);
  return {
    title: name ?? 'Heat loss from a surface reading',
    figures: figures.filter(([, value]) => value !== null),
    tables: [
      { columns: [['Input'], ['Standard uncertainty'], ['Contribution', 'loss per length'], ['Share', 'share']], rows },
    ],
    notes: [method, ...result.reasons],
    warnings: result.warnings,
  };
}

export function calculateSurvey(file: YamlFile, outline: Outline): Calculation<SurveyResult> {
  const written = file.parse(
    mapping({
      ...caseFields,
      convection: convectionSchema.prefault('iso-12241'),
      section: caseSectionSchema(outline),
      conditions: conditionsSchema(outline),
      uncertainty: uncertaintySchema.prefault({}),
      standard: standardRowSchema(outline).optional(),
    }),
  );
  const { section, conditions, convection: correlation, standard } = written;
  const refusal = (key: keyof SurveyCaseConditions, message: string): Error =>
    file.errorFor([{ path: ['conditions', key], message }]);
  const { surfaceTemperature: piecesK, airTemperature: airK, pressure } = conditions;
  const fluidK = conditions.fluidTemperature ?? (pressure === undefined ? null : boilingPointK(pressure));
  if (fluidK === null && pressure !== undefined)
    throw refusal('pressure', 'There is no saturated steam at this pressure. Add "fluidTemperature".');
  if (section.returnPipe)
    throw file.errorFor([
      { path: ['section', 'returnPipe'], message: 'A survey case is of one pipe. Use "calculate: loss" for a pair.' },
    ]);
  const problem = impossibility(conditions, fluidK);
  if (problem) throw refusal('surfaceTemperature', problem);
  const outdoors = isInWind(section);
  if (outdoors && conditions.windSpeed === undefined)
    throw refusal('windSpeed', 'Missing. Write the wind at the pipe, such as "2.5 m/s", or "0 m/s" for still air.');

  const around = {
    airK,
    radiantK: conditions.radiantTemperature ?? airK,
    windMPerS: outdoors ? (conditions.windSpeed ?? 0) : 0,
    windAngleFactor: outdoors ? angleFactorOf(conditions, section.bearingRad) : 1,
    atmospherePa: conditions.atmosphere,
  };
  const standardDeviationOfMeanK = standardDeviationOfMean(piecesK);
  const surfaceUncertaintyK = Math.hypot(written.uncertainty.surfaceTemperature, standardDeviationOfMeanK ?? 0);
  const pieces = markHot(
    section,
    piecesK.map((surfaceK) => ({ piece: { surfaceK }, around })),
    correlation,
  );
  // Alike pieces are readings of one temperature, as in the paper's budget.
  const surfaceK = pieces.some(({ hot }) => hot)
    ? equivalentK(section, sized(pieces, section.lengthM), around, correlation)
    : mean(piecesK);
  const sighting: Sighting = { section, surfaceK, fluidK, around, correlation };
  const assessment = assess(
    sighting,
    uncertaintiesFor(section, {
      ...written.uncertainty,
      surfaceTemperature: surfaceUncertaintyK,
      ...(outdoors ? {} : { windSpeed: 0 }),
    }),
    fluidK === null
      ? 'The resistance, the loss to standard and the efficiency need "fluidTemperature".'
      : toStandard(section, standard && [standard], fluidK, correlation, around),
  );
  if (!(assessment.jacketLossWPerM > 0))
    throw refusal('radiantTemperature', 'The surface would gain heat. Check this.');

  const surface = surfaceLoss(section, sighting.surfaceK, around, correlation);
  const warnings = [
    ...modelWarnings(section, fluidK, surface, around, correlation),
    ...surfaceWarnings({ ...sighting, surfaceUncertaintyK }, section.emissivity).map((code) => WARNINGS[code]),
  ];
  for (const spot of pieces.filter(({ hot }) => hot))
    warnings.push(
      `The piece at ${degrees(spot.surfaceK)} is a hot spot. It counts for as much of the length as each other piece.`,
    );
  if (section.supports || section.fittings)
    warnings.push('Supports and fittings count in the loss of the section, but not per length or in the efficiency.');
  const result = {
    ...assessment,
    lossW: section.hasLength ? assessment.lossW : null,
    correlation: methodName(section, around, correlation),
    outOfRange: surface.outOfRange,
    standardDeviationOfMeanK,
    warnings,
  };
  return { result, sheet: sheetOf(result, written.name, methodNote(section, around, correlation)) };
}
