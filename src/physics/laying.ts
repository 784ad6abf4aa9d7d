/** Where a section lies, and what the ground puts between it and the undisturbed soil. */
import { buriedBoxShapeFactor } from './buried-box.js';

export interface Buried {
  kind: 'buried';
  /** From the ground's surface to the axis. */
  depthM: number;
  soilWPerMK: number;
}

/** A closed concrete box in the soil. A chamber is treated as a short length of a large duct, as in the paper. */
export interface Duct {
  kind: 'duct' | 'chamber';
  /** From the ground's surface to the middle of the duct. */
  depthM: number;
  soilWPerMK: number;
  /** Inside. */
  widthM: number;
  heightM: number;
  wallThicknessM: number;
  wallWPerMK: number;
  /** Convection and radiation together, at the jackets and at the walls. */
  surfaceWPerM2K: number;
}

export type Underground = Buried | Duct;
export type Laying = { kind: 'overhead' } | { kind: 'indoor' } | Underground;

/** Whether the section is out in the weather. Only such sections say anything about Nu = C·Re^m·εψ. */
export function isInWind({ laying }: { laying?: Laying }): boolean {
  return laying === undefined || laying.kind === 'overhead';
}

export function isUnderground(laying: Laying | undefined): laying is Underground {
  return laying !== undefined && 'depthM' in laying;
}

/**
 * The soil around one pipe in m·K/W: arcosh(2h/D)/2πλ. Kujawa and Stachel's eq. 13, ln(4h/D)/2πλ, is its limit for
 * deep pipes and is within 1 % of it from h = 2·D.
 */
function soilResistance(diameterM: number, depthM: number, soilWPerMK: number): number {
  return Math.acosh((2 * depthM) / diameterM) / (2 * Math.PI * soilWPerMK);
}

/** How much one buried pipe warms its neighbour, in m·K/W: ln√(1 + (2h/b)²)/2πλ. Kujawa and Stachel, eq. 14. */
function mutualResistance(spacingM: number, depthM: number, soilWPerMK: number): number {
  return Math.log(Math.hypot(1, (2 * depthM) / spacingM)) / (2 * Math.PI * soilWPerMK);
}

/** Each corner of a wall conducts like this many thicknesses of flat wall. */
const CORNER = 0.559;
const ductResistances = new WeakMap<Duct, number>();

/** From a duct's air through its film, its wall and the soil, in m·K/W: R_k + R_g of Kujawa and Stachel, eq. 6. */
export function ductResistance(duct: Duct): number {
  const known = ductResistances.get(duct);
  if (known !== undefined) return known;
  const { widthM, heightM, wallThicknessM: wallM } = duct;
  const perimeterM = 2 * (widthM + heightM);
  const lining = 1 / (duct.surfaceWPerM2K * perimeterM) + wallM / (duct.wallWPerMK * (perimeterM + 4 * CORNER * wallM));
  const liningM = lining * (perimeterM + 8 * wallM) * duct.soilWPerMK;
  const shape = buriedBoxShapeFactor(widthM + 2 * wallM, heightM + 2 * wallM, duct.depthM, liningM);
  const resistance = 1 / (duct.soilWPerMK * shape);
  ductResistances.set(duct, resistance);
  return resistance;
}

/** By how much a jacket stands above the undisturbed soil for each W/m that it gives off itself. */
export function ownResistance(laying: Underground, jacketDiameterM: number): number {
  return laying.kind === 'buried'
    ? soilResistance(jacketDiameterM, laying.depthM, laying.soilWPerMK)
    : ductResistance(laying) + 1 / (Math.PI * jacketDiameterM * laying.surfaceWPerM2K);
}

/** The same for each W/m that the other pipe of a pair gives off. This one form holds eqs. 8 and 9, and 10 and 11. */
export function sharedResistance(laying: Underground, spacingM: number): number {
  return laying.kind === 'buried'
    ? mutualResistance(spacingM, laying.depthM, laying.soilWPerMK)
    : ductResistance(laying);
}
