/** A cost and a budget as they are typed on the command line or on the page. */
import { InputError } from '../base/errors.js';
import { readMoney } from '../plant/schema/retrofit.js';
import { price } from '../plant/yaml/fields.js';
import type { RepairOptions } from './repair-list.js';

/** `prefix` is what stands before the two names where they were typed. */
export function readTerms(
  written: { cost?: string; budget?: string },
  prefix = '',
): Pick<RepairOptions, 'cost' | 'budget'> {
  const cost = written.cost === undefined ? undefined : price('length').safeParse(written.cost);
  const budget = written.budget === undefined ? undefined : readMoney(written.budget);
  if (cost?.error)
    throw new InputError(`${prefix}cost: "${written.cost}" is not a price for a length. Write it as "120 EUR/m".`);
  if (typeof budget === 'string') throw new InputError(`${prefix}budget: ${budget}`);
  return { cost: cost?.data, budget };
}
