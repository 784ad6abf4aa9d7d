/** The economic thickness: the one at which lost heat and the insulation's price together cost least a year. */
import type { z } from 'zod';
import type { PipeSection } from '../../physics/section.js';
import { HOURS_A_YEAR } from '../../plant/retrofit/operation.js';
import { lifeYears } from '../../plant/schema/retrofit.js';
import { mapping, price, quantity, refuse } from '../../plant/yaml/fields.js';
import { netPresentValue } from '../retrofit/economics.js';
import { share } from './conditions.js';

/** The terms on which money now is set against heat later. */
export const financeFields = {
  life: lifeYears.prefault('20 years'),
  discountRate: share().default(0),
  priceGrowth: share({ min: -0.5, max: 1 }).default(0),
};

export const economicSchema = mapping({
  heatPrice: price('energy'),
  insulationPrice: price('volume'),
  jacketPrice: price('area').optional(),
  hours: quantity('duration', { above: 0, max: (HOURS_A_YEAR + 24) * 3600 }).prefault(`${HOURS_A_YEAR} h`),
  ...financeFields,
}).transform((written, context) => {
  const { currency } = written.heatPrice;
  const other = (['insulationPrice', 'jacketPrice'] as const).find(
    (key) => (written[key]?.currency ?? currency) !== currency,
  );
  return other ? refuse(context, `Write every price in ${currency}, as "heatPrice" is.`, other) : written;
});

export type Economic = z.output<typeof economicSchema>;

/**
 * A metre's cost a year, as equal payments over the life. `without` is the section with no thickness in the layer
 * to size, so that only that layer is bought.
 */
export function annualCost(economic: Economic, section: PipeSection, without: PipeSection, lossWPerM: number): number {
  const { heatPrice, insulationPrice, jacketPrice, hours: seconds } = economic;
  const priceOf = (diameterM: number, withoutM: number): number =>
    diameterM > withoutM
      ? (insulationPrice.amount * Math.PI * (diameterM ** 2 - withoutM ** 2)) / 4 +
        (jacketPrice?.amount ?? 0) * Math.PI * diameterM
      : 0;
  const other = section.returnPipe?.counted
    ? priceOf(section.returnPipe.jacketDiameterM, without.returnPipe?.jacketDiameterM ?? 0)
    : 0;
  const investment = priceOf(section.jacketDiameterM, without.jacketDiameterM) + other;
  const finance = { ...economic, lifeYears: economic.life };
  const heat = netPresentValue(0, heatPrice.amount * Math.abs(lossWPerM) * seconds, finance);
  return (investment + heat) / netPresentValue(0, 1, { ...finance, priceGrowth: 0 });
}
