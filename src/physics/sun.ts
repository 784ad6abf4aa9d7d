import { getPosition } from 'suncalc';

/** The sun's apparent height above the horizon, in degrees. */
export function sunAltitudeDeg(timeMs: number, latitudeDeg: number, longitudeDeg: number): number {
  return getPosition(new Date(timeMs), latitudeDeg, longitudeDeg).altitude;
}
