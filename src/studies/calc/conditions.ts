/** A case's `conditions`: the fluid, and what is around the pipe. */
import type { z } from 'zod';
import { splitQuantity } from '../../base/units.js';
import { celsius } from '../../physics/constants.js';
import type { Correlation } from '../../physics/convection.js';
import { windAngleFactor } from '../../physics/wind.js';
import { convectionSchema } from '../../plant/schema/convection.js';
import { UNDERGROUND_KEYS } from '../../plant/schema/laying.js';
import { materialFields } from '../../plant/schema/materials.js';
import { heatingCurveOf } from '../../plant/schema/section-retrofit.js';
import {
  choice,
  mapping,
  number,
  type Problem,
  quantity,
  readQuantity,
  refuse,
  scalar,
  text,
} from '../../plant/yaml/fields.js';
import { keysOf, type Outline } from '../../plant/yaml/outline.js';

export const fluidTemperature = quantity('temperature', { max: celsius(1500) });
export const airTemperature = quantity('temperature', { min: celsius(-150), max: celsius(1500) });
export const windSpeed = quantity('speed', { min: 0, max: 150 });

/** Churchill's pair is the textbook choice, and holds for any size, temperature and wind. */
const DEFAULT_CORRELATION: Correlation = { name: 'churchill' };

/** The top-level keys of every case with a pipe in it. */
export const caseFields = {
  calculate: text(),
  name: text().optional(),
  convection: convectionSchema.default(DEFAULT_CORRELATION),
  ...materialFields,
};

/** `80 %` or `0.8`. */
export function share(
  range: { min?: number; above?: number; max?: number } = { min: 0, max: 1 },
): z.ZodType<number, string | number> {
  return scalar('a share such as "80 %"').transform((written, context) => {
    const parts = splitQuantity(written);
    if (parts?.symbol === '' && parts.value > 1) return refuse(context, `Write it with its sign, as "${written} %".`);
    const value = readQuantity(parts?.symbol === '' ? `${parts.value * 100} %` : written, 'share', range);
    return typeof value === 'string' ? refuse(context, value) : value;
  });
}

const surfaceCoefficient = scalar('a coefficient such as "10 W/(m²·K)", or infinite').transform((written, context) => {
  if (/^(\.?inf|infinite|infinity|∞)$/i.test(written)) return Number.POSITIVE_INFINITY;
  const value = readQuantity(written, 'heat transfer coefficient', { above: 0 });
  return typeof value === 'string' ? refuse(context, value) : value;
});

export interface CurvePoint {
  airK: number;
  fluidK: number;
  returnK?: number;
}

export const heatingCurveSchema = heatingCurveOf(
  mapping({ air: airTemperature, fluid: fluidTemperature, return: fluidTemperature.optional() }).transform(
    (point): CurvePoint => ({ airK: point.air, fluidK: point.fluid, returnK: point.return }),
  ),
).refine(
  (points) => new Set(points.map(({ returnK }) => returnK === undefined)).size <= 1,
  'Give "return" in every point or in none.',
);

/** The case's own `atmosphere`, which its gauge pressures are read against. */
export function atmosphereOf({ raw }: Outline): number | undefined {
  const value = readQuantity(String(keysOf(raw.conditions).atmosphere), 'pressure');
  return typeof value === 'number' ? value : undefined;
}

export const atmosphere = quantity('pressure', { min: 20e3, max: 200e3 });

/** The three ways to say how the wind meets the pipe. */
export const windAngleFields = {
  windDirection: quantity('angle').optional(),
  windAngle: quantity('angle').optional(),
  windAngleFactor: number({ above: 0, max: 1 }).optional(),
};

type WindAngleKey = keyof typeof windAngleFields;

export function windAngleRules({ raw }: Outline, has: (key: WindAngleKey) => boolean, problem: Problem): void {
  if (has('windDirection') && !('bearing' in keysOf(raw.section)))
    problem('This needs the section\'s "bearing". Add it, or write "windAngle" instead.', 'windDirection');
  const [one, other] = (['windDirection', 'windAngle', 'windAngleFactor'] as const).filter(has);
  if (other) problem(`Write either "${one}" or "${other}".`, other);
}

/** εψ. The wind blows across the pipe unless the case says otherwise. */
export function angleFactorOf(written: Partial<Record<WindAngleKey, number>>, bearingRad = 0): number {
  const angleRad = written.windDirection === undefined ? written.windAngle : written.windDirection - bearingRad;
  return written.windAngleFactor ?? (angleRad === undefined ? 1 : windAngleFactor(angleRad));
}

export function conditionsSchema(outline: Outline) {
  const section = keysOf(outline.raw.section);
  const swept = keysOf(outline.raw.sweep);
  const place = UNDERGROUND_KEYS.find((key) => key in section);
  return mapping(
    {
      fluid: choice(['steam', 'water']).optional(),
      fluidTemperature: fluidTemperature.optional(),
      heatingCurve: heatingCurveSchema.optional(),
      returnTemperature: fluidTemperature.optional(),
      pressure: quantity('pressure', {}, atmosphereOf(outline)).optional(),
      dryness: share({ above: 0, max: 1 }).optional(),
      flow: quantity('mass flow', { above: 0 }).optional(),
      specificHeat: quantity('specific heat', { above: 0 }).optional(),
      density: quantity('density', { above: 0 }).optional(),
      surfaceTemperature: fluidTemperature.optional(),
      airTemperature: airTemperature.optional(),
      groundTemperature: airTemperature.optional(),
      radiantTemperature: fluidTemperature.optional(),
      windSpeed: windSpeed.optional(),
      ...windAngleFields,
      surfaceCoefficient: surfaceCoefficient.optional(),
      convectionCoefficient: quantity('heat transfer coefficient', { min: 0 }).optional(),
      relativeHumidity: share({ above: 0, max: 1 }).optional(),
      dewPoint: airTemperature.optional(),
      atmosphere: atmosphere.optional(),
    },
    (written, problem) => {
      const has = (key: Parameters<typeof written>[0]): boolean => written(key) || key in swept;
      if (!(['fluidTemperature', 'heatingCurve', 'pressure', 'surfaceTemperature'] as const).some(has))
        problem('Missing. Write it, such as "250 °C", or the "pressure" of saturated steam.', 'fluidTemperature');
      if (!has('airTemperature') && (!place || has('heatingCurve')))
        problem('Missing. Write it, such as "20 °C".', 'airTemperature');
      const fromAir = place === 'buried' && has('surfaceCoefficient') && has('airTemperature');
      if (place && !has('groundTemperature') && !fromAir)
        problem('Missing. Write the temperature of the undisturbed soil, such as "8 °C".', 'groundTemperature');
      if (!place && has('groundTemperature'))
        problem(
          'The section is not in the ground. Give it "buried", "duct" or "chamber", or remove this key.',
          'groundTemperature',
        );
      if (place && place !== 'buried' && has('surfaceCoefficient'))
        problem(`Move this key into "section.${place}".`, 'surfaceCoefficient');
      if (has('returnTemperature') && !('returnPipe' in section))
        problem('The section has no "returnPipe". Add it, or remove this key.', 'returnTemperature');
      windAngleRules(outline, has, problem);
      for (const [one, other] of [
        ['fluidTemperature', 'heatingCurve'],
        ['surfaceCoefficient', 'convectionCoefficient'],
        ['relativeHumidity', 'dewPoint'],
        ['fluid', 'specificHeat'],
      ] as const) {
        if (has(one) && has(other)) problem(`Write either "${one}" or "${other}".`, other);
      }
    },
  );
}

export type Conditions = z.output<ReturnType<typeof conditionsSchema>>;
