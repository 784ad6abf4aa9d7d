/** The steam that one surveyed trap or leak lets out. */
import { FAILURES, type Failure, type LeakFlow, orificeFlow, plumeDoubts, plumeFlow } from '../../physics/leak.js';
import { steamAt } from '../../physics/steam.js';
import type { Plant } from '../../plant/plant.js';
import type { TrapRow } from './trap-table.js';

export interface TrapLoss {
  /** Null where it is unknown, and for an item that loses no steam. */
  flow: (LeakFlow & { method: 'am0017' | 'nozzle' | 'plume'; enthalpyJPerKg: number }) | null;
  reasons: string[];
}

export function lossOf({ site: { atmospherePa } }: Plant, reading: TrapRow): TrapLoss {
  const { kind, state, service, orificeM, plumeM, pressurePa, steamK, airK = null } = reading;
  const unknown = (reason: string): TrapLoss => ({ flow: null, reasons: [reason] });
  if (state === 'plugged' || state === 'flooded')
    return unknown('It wastes no steam, but the condensate that it holds back can cause water hammer.');
  if (!(state in FAILURES)) return { flow: null, reasons: [] };
  const steam = pressurePa === undefined ? undefined : steamAt({ pressurePa, temperatureK: steamK });
  if (!steam?.ok)
    return unknown(
      'Neither the table nor the record gave a pressure, so the loss is unknown. Add it, and import the table again.',
    );
  const { enthalpyJPerKg } = steam;
  const doubts =
    reading.metered && reading.pressureFrom === 'record'
      ? ["The pressure is the line's. Behind a control valve the loss is smaller: give the pressure in the table."]
      : [];
  if (orificeM !== undefined) {
    const method = kind === 'trap' ? 'am0017' : 'nozzle';
    const how =
      kind === 'trap'
        ? { failure: state as Failure, service: service ?? 'drip' }
        : ({ failure: 'blowing', service: 'none' } as const);
    const flow = orificeFlow(method, {
      diameterM: orificeM,
      steam,
      backPressurePa: reading.backPressurePa ?? atmospherePa,
      ...how,
    });
    const assumed = kind === 'trap' && !service ? ['The service is not given, and is taken as drip.'] : [];
    return { flow: { ...flow, method, enthalpyJPerKg }, reasons: [...doubts, ...assumed] };
  }
  if (plumeM === undefined)
    return unknown(
      "There is neither an orifice nor a plume, so the loss is unknown. The trap's maker lists its orifice.",
    );
  const plume = { lengthM: plumeM, gaugePa: steam.pressurePa - atmospherePa, airK };
  return {
    flow: { ...plumeFlow(plume), method: 'plume', enthalpyJPerKg },
    reasons: [...doubts, ...plumeDoubts(plume)],
  };
}
