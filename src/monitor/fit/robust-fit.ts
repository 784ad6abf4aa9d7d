/** Turns the lines' estimates into fits, and decides which may replace the one in use. */
import { meanOf, sumOf, Z_95 } from '../../base/statistics.js';
import { adequacyOf, rSquaredOf } from './adequacy.js';
import type { Estimate, Uncertain } from './estimate.js';
import { emptyFit, type Fit } from './fit.js';

const GATES = {
  nights: 7,
  m: [0.3, 0.95],
  /** At Re = 10⁵. The standards give 250 to 700 across the wind, and Kostov et al. 145. */
  nusselt: [60, 1500],
  /** The 95 % half-width of Nu. An unfitted correlation is taken as ±100 %. */
  uncertainty: 0.75,
  /** A line's own fit must be this good, or nearly as good as the site's. */
  ownUncertainty: 0.25,
  sensedShare: 0.5,
} as const;

/** The weighted mean over lines. One that stands far off loses weight (Huber), and disagreement widens the result. */
function pooled(parts: readonly Uncertain[]): { value: number; deviation: number; weights: number[] } {
  let weights = parts.map(({ own }) => 1 / Math.max(own, 1e-4) ** 2);
  const mean = (of: (part: Uncertain) => number): number =>
    meanOf(
      [...parts.entries()],
      ([, part]) => of(part),
      ([index]) => weights[index] ?? 0,
    );
  for (let pass = 0; pass < 5; pass++) {
    const middle = mean(({ value }) => value);
    weights = parts.map(
      ({ value, own }) => Math.min(1, (2 * own) / Math.abs(value - middle) || 1) / Math.max(own, 1e-4) ** 2,
    );
  }
  const value = mean((part) => part.value);
  const disagreement =
    sumOf([...parts.entries()], ([index, part]) => (weights[index] ?? 0) * (part.value - value) ** 2) /
    Math.max(parts.length - 1, 1);
  const own = Math.sqrt(Math.max(disagreement, 1) / sumOf(weights, (weight) => weight));
  return {
    value,
    deviation: Math.hypot(
      own,
      mean(({ shared }) => shared),
    ),
    weights,
  };
}

function gateReasons({ c, m, nuUncertainty, adequacy }: Fit, nights: number): string[] {
  const nusselt = (c ?? 0) * 1e5 ** (m ?? 0);
  const within = (value: number, [low, high]: readonly [number, number]): boolean => value >= low && value <= high;
  const reasons: string[] = [];
  if (nights < GATES.nights) reasons.push(`too-few-nights: a fit is used once it rests on ${GATES.nights} nights`);
  if (!within(m ?? 0, GATES.m) || !within(nusselt, GATES.nusselt)) {
    reasons.push(
      "implausible: no pipe in wind behaves like this; check the sections' sizes, the jacket sensors and the anemometer",
    );
  }
  if ((nuUncertainty ?? 1) > GATES.uncertainty)
    reasons.push('too-uncertain: the balance is too small a difference for these instruments');
  if (adequacy?.adequate === false) reasons.push('inadequate: a power law misses the data by more than their scatter');
  return reasons;
}

/** One fit from the estimates of one line or of all. `heldM` stands in when none of them can tell m. */
export function robustFit(scope: string, atMs: number, estimates: readonly Estimate[], heldM: number): Fit {
  const used = estimates.filter(({ level, m }) => level ?? m);
  const levelled = used.flatMap(({ level, lnPivot }) => (level ? [{ level, lnPivot }] : []));
  const reasonsOf = (of: readonly Estimate[]): string[] => [...new Set(of.flatMap(({ reasons }) => reasons))];
  if (levelled.length === 0)
    return emptyFit(
      scope,
      atMs,
      'robust',
      sumOf(estimates, ({ windows }) => windows),
      reasonsOf(estimates),
    );

  const exponents = used.flatMap(({ m }) => m ?? []);
  const exponent = exponents.length > 0 ? pooled(exponents) : undefined;
  const m = exponent?.value ?? heldM;
  const lnC = pooled(levelled.map(({ level, lnPivot }) => ({ ...level, value: level.value - m * lnPivot })));
  const lnPivot = meanOf(
    [...levelled.entries()],
    ([, each]) => each.lnPivot,
    ([index]) => lnC.weights[index] ?? 0,
  );
  const lnCHalfWidth = Z_95 * Math.hypot(lnC.deviation, lnPivot * (exponent?.deviation ?? 0));
  const qualities = used.flatMap(({ quality }) => quality ?? []);
  const fit: Fit = {
    ...emptyFit(
      scope,
      atMs,
      'robust',
      sumOf(used, ({ windows }) => windows),
      [],
    ),
    c: Math.exp(lnC.value),
    m,
    cInterval: [Math.exp(lnC.value - lnCHalfWidth), Math.exp(lnC.value + lnCHalfWidth)],
    mInterval: exponent ? [m - Z_95 * exponent.deviation, m + Z_95 * exponent.deviation] : null,
    mStandardError: exponent?.deviation ?? null,
    rePivot: Math.exp(lnPivot),
    nuUncertainty: Z_95 * lnC.deviation,
    r2: exponent ? rSquaredOf(qualities) : null,
    reMin: Math.min(...used.map(({ reMin }) => reMin)),
    reMax: Math.max(...used.map(({ reMax }) => reMax)),
    adequacy: adequacyOf(qualities),
  };
  const refusals = gateReasons(fit, Math.max(...used.map(({ level, nights }) => (level ? nights : 0))));
  const notes = exponent ? [] : reasonsOf(used).filter((reason) => reason.startsWith('m-held'));
  return { ...fit, accepted: refusals.length === 0, reasons: [...refusals, ...notes] };
}

/** Whether a line's Nu is further from the site's than their uncertainties allow, although the wind is the same. */
function contradicts(fit: Fit, site: Fit): boolean {
  const lnNusselt = ({ c, m }: Fit): number => Math.log(c ?? 1) + (m ?? 0) * Math.log(fit.rePivot ?? 1);
  return Math.abs(lnNusselt(fit) - lnNusselt(site)) > Math.hypot(fit.nuUncertainty ?? 0, site.nuUncertainty ?? 0);
}

/**
 * A line's own fit must also be worth more than the site's. `sensedShare` is the share of its length with sensors, and
 * `outdone` says that its wall loss rests on missing mass while another line's doesn't.
 */
export function besideSite(fit: Fit, site: Fit, sensedShare: number, outdone: boolean): Fit {
  if (!fit.accepted || !site.accepted) return fit;
  const why = (
    [
      [
        (fit.nuUncertainty ?? 1) > Math.max(GATES.ownUncertainty, 1.3 * (site.nuUncertainty ?? 1)),
        "the line's own balance is too uncertain",
      ],
      [sensedShare < GATES.sensedShare, 'less than half of the line has jacket sensors'],
      [outdone, 'on this line, leaks and unmetered steam look like wall loss'],
      [contradicts(fit, site), 'the other lines show another coefficient in the same wind'],
    ] as const
  ).find(([applies]) => applies)?.[1];
  if (!why) return fit;
  return { ...fit, accepted: false, reasons: [`site-fit-is-better: ${why}`, ...fit.reasons] };
}
