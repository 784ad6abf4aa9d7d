import type { Stream } from '../../plant/plant.js';
import type { LineResult } from './evaluate.js';

/** A line's balance over a window or an hour, free of anything that has been learned. */
export interface Flows {
  measuredW: number;
  storedW: number;
  measuredUncertaintyW: number;
  wallUncertaintyW: number;
  /** Whether every stream has a flow meter. Without that, `inflowKgPerS`, `coolingW` and `drainShare` are 0. */
  splits: boolean;
  inflowW: number;
  inflowKgPerS: number;
  /** The outflow times its fall in enthalpy. The rest of `measuredW` left with missing mass. */
  coolingW: number;
  /** The heat that drains with the condensate for each watt that it gave to the wall. 0 unless the line condenses. */
  drainShare: number;
  /** Heat flow and mass flow, by `streamKey`. */
  streams: Record<string, readonly [powerW: number, flowKgPerS: number]>;
}

export function streamKey({ role, id }: Stream): string {
  return `${role[0]}:${id}`;
}

export function flowsOf({ line, window, balance, streams }: LineResult): Flows | null {
  if (!balance) return null;
  const { measuredW, measuredUncertaintyW, coolingW, inletJPerKg, condensateJPerKg } = balance;
  const byKey: Flows['streams'] = {};
  for (const [index, stream] of line.streams.entries())
    byKey[streamKey(stream)] = [streams[index]?.powerW ?? 0, streams[index]?.flowKgPerS ?? 0];
  return {
    measuredW,
    storedW: window.storedW ?? 0,
    measuredUncertaintyW,
    wallUncertaintyW: balance.wallUncertaintyW ?? measuredUncertaintyW,
    splits: coolingW !== null,
    inflowW: balance.sourcesW + balance.boilersW,
    inflowKgPerS: balance.inflowKgPerS ?? 0,
    coolingW: coolingW ?? 0,
    drainShare:
      condensateJPerKg === null || inletJPerKg === null ? 0 : condensateJPerKg / (inletJPerKg - condensateJPerKg),
    streams: byKey,
  };
}

/** Whether the wall loss and the missing mass can be told apart. */
export function separates({ splits, drainShare }: Flows): boolean {
  return splits && drainShare === 0;
}

/** What perfect meters would show on a tight line whose wall loses `wallW`. */
export function tightBalanceW({ storedW, coolingW, drainShare }: Flows, wallW: number): number {
  return wallW + storedW + drainShare * (wallW + storedW - coolingW);
}

/** The wall loss with the meters taken at face value, less the heat that went into the steel. */
export function steadyWallW(flows: Flows): number {
  const { measuredW, coolingW, storedW, drainShare } = flows;
  return (separates(flows) ? coolingW : coolingW + (measuredW - coolingW) / (1 + drainShare)) - storedW;
}
