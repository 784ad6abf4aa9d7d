import { InputError } from '../base/errors.js';
import { celsius, toCelsius } from '../physics/constants.js';
import { airTransmission, type Calibration, type CameraSettings, temperaturesOf } from './radiometry.js';

/** What a camera file holds beyond temperatures. */
export interface CameraData {
  model: string | null;
  /** By the camera's clock. */
  takenAtMs: number | null;
  /** The apparent temperatures that the camera's selected range is calibrated for. */
  rangeK: readonly [number, number] | null;
  raw: Uint16Array;
  calibration: Calibration;
  /** Those that the temperatures were worked out for. */
  conditions: CameraSettings;
}

export interface Thermogram {
  name: string;
  width: number;
  height: number;
  /** Row by row from the top left. NaN where a pixel has no temperature. */
  temperaturesK: Float64Array;
  /** Null for a temperature matrix. */
  camera: CameraData | null;
  /** The pixels that a matrix marks as outside the camera's range. */
  beyondRange?: ReadonlySet<number>;
}

export type Overrides = { [Key in keyof CameraSettings]?: number | undefined };

/** 4096 × 4096, several times the largest detector. */
export const MAX_PIXELS = 2 ** 24;

export const inCelsius = (kelvin: number): string => `${Number(toCelsius(kelvin).toFixed(2))} °C`;
const plain = (value: number): string => String(Number(value.toPrecision(4)));

const ALLOWED: Record<keyof CameraSettings, [label: string, min: number, max: number, show: (si: number) => string]> = {
  emissivity: ['emissivity', 0.01, 1, plain],
  reflectedK: ['reflected temperature', 0, celsius(2000), inCelsius],
  distanceM: ['distance', 0, 10_000, (metres) => `${plain(metres)} m`],
  airK: ['air temperature', celsius(-100), celsius(200), inCelsius],
  humidity: ['humidity', 0, 1, (share) => `${plain(100 * share)} %`],
  windowK: ['window temperature', 0, celsius(2000), inCelsius],
  windowTransmission: ['window transmission', 0.01, 1, plain],
};

function given(overrides: Overrides): Partial<CameraSettings> {
  return Object.fromEntries(Object.entries(overrides).filter(([key, value]) => key in ALLOWED && value !== undefined));
}

function checkConditions(name: string, calibration: Calibration, conditions: CameraSettings): void {
  for (const [key, [label, min, max, show]] of Object.entries(ALLOWED)) {
    const value = conditions[key as keyof CameraSettings];
    if (!(value >= min && value <= max))
      throw new InputError(`${name}: The ${label} is ${show(value)}. Give one from ${show(min)} to ${show(max)}.`);
  }
  const tau = airTransmission(calibration, conditions);
  if (!(tau > 0.01 && tau < 1.1))
    throw new InputError(
      `${name}: The air's transmission comes to ${plain(tau)}. Check the distance and the humidity.`,
    );
}

/** The temperatures of a camera's raw values, under its own settings except where they are overridden. */
export function develop(
  { name, width, height }: Pick<Thermogram, 'name' | 'width' | 'height'>,
  camera: CameraData,
  overrides: Overrides,
): Thermogram {
  const conditions = { ...camera.conditions, ...given(overrides) };
  checkConditions(name, camera.calibration, conditions);
  const temperaturesK = temperaturesOf(camera.raw, camera.calibration, conditions);
  return { name, width, height, temperaturesK, camera: { ...camera, conditions } };
}

/** Throws for a temperature matrix. `purpose` says what is then impossible. */
export function cameraOf({ name, camera }: Thermogram, purpose: string): CameraData {
  if (camera) return camera;
  throw new InputError(
    `${name} holds finished temperatures, so ${purpose}. Use the camera's own file, or set it in the camera's software and export again.`,
  );
}

/** The same image under other conditions. */
export function withConditions(thermogram: Thermogram, overrides: Overrides): Thermogram {
  const [changed] = Object.keys(given(overrides)) as (keyof CameraSettings)[];
  if (!changed) return thermogram;
  return develop(thermogram, cameraOf(thermogram, `its ${ALLOWED[changed][0]} can't be changed`), overrides);
}
