/** The survey work that the page asks for. The daemon leaves it to another process. */

import { answerJobs } from '../../base/job-runner.js';
import { isoOrNull } from '../../base/time.js';
import { toCelsius } from '../../physics/constants.js';
import type { Plant } from '../../plant/plant.js';
import { type RepairList, type RepairOptions, repairList } from '../../repairs/repair-list.js';
import type { SurveyPlan } from '../../repairs/survey-plan.js';
import { surveyPlan } from '../../repairs/survey-plan.js';
import { plantWeather } from '../../repairs/weather.js';
import { Store } from '../../store/store.js';
import { readWeatherYear } from '../../studies/weather-year/read.js';
import { type Imported, type ImportOptions, importSurvey } from '../../surveys/import.js';
import { type SurveyResults, surveyResults } from '../../surveys/results.js';
import type { TrapImportOptions, TrapsImported } from '../../surveys/traps/import.js';
import { importTraps } from '../../surveys/traps/import.js';
import type { TrapResults } from '../../surveys/traps/results.js';
import { trapResults } from '../../surveys/traps/results.js';
import { hotSpots, measure } from '../../thermogram/measure.js';
import { plainPicture, scaleOf } from '../../thermogram/picture.js';
import { readThermogram } from '../../thermogram/read.js';
import type { Region } from '../../thermogram/region.js';
import type { Overrides } from '../../thermogram/thermogram.js';

export interface Upload {
  name: string;
  bytes: Uint8Array;
}

export interface ThermogramView {
  width: number;
  height: number;
  region: Region;
  minC: number;
  meanC: number;
  maxC: number;
  hotSpots: { x: number; y: number; temperatureC: number }[];
  /** The temperatures at the two ends of the picture's colours. */
  scaleC: [number, number];
  /** Null for a temperature matrix, like `reflectedC` and `takenAt`. */
  emissivity: number | null;
  reflectedC: number | null;
  takenAt: string | null;
  warnings: string[];
  /** A PNG in base64, with one dot for each pixel. */
  picture: string;
  /** A PNG in base64 of the scale's colours, from left to right. */
  scalePicture: string;
}

export type RepairRequest = Omit<RepairOptions, 'weather'> & { weather?: Upload };

async function viewOf(file: Upload, overrides: Overrides, wanted: string | undefined): Promise<ThermogramView> {
  const thermogram = await readThermogram(file, overrides);
  const { width, height, camera } = thermogram;
  const measurement = measure(thermogram, wanted);
  const scale = scaleOf(thermogram);
  const ramp = Float64Array.from({ length: 101 }, (_, step) => scale.lowK + ((scale.highK - scale.lowK) * step) / 100);
  return {
    width,
    height,
    region: measurement.region,
    minC: toCelsius(measurement.minK),
    meanC: toCelsius(measurement.meanK),
    maxC: toCelsius(measurement.maxK),
    hotSpots: hotSpots(thermogram, measurement).map(({ x, y, temperatureK }) => ({
      x,
      y,
      temperatureC: toCelsius(temperatureK),
    })),
    scaleC: [toCelsius(scale.lowK), toCelsius(scale.highK)],
    emissivity: camera && Number(camera.conditions.emissivity.toFixed(4)),
    reflectedC: camera && Number(toCelsius(camera.conditions.reflectedK).toFixed(2)),
    takenAt: isoOrNull(camera?.takenAtMs ?? null),
    warnings: measurement.warnings,
    picture: plainPicture(thermogram, scale).toString('base64'),
    scalePicture: plainPicture({ ...thermogram, width: ramp.length, height: 1, temperaturesK: ramp }, scale).toString(
      'base64',
    ),
  };
}

export interface Jobs {
  results(only: { survey?: string; section?: string }): Promise<SurveyResults>;
  import(table: Upload, options: ImportOptions): Promise<Imported>;
  plan(): Promise<SurveyPlan>;
  traps(): Promise<TrapResults>;
  importTraps(table: Upload, options: TrapImportOptions): Promise<TrapsImported>;
  thermogram(file: Upload, overrides: Overrides, region: string | undefined): Promise<ThermogramView>;
  repairs(request: RepairRequest): Promise<RepairList>;
  workbook(request: RepairRequest): Promise<Uint8Array>;
}

export default answerJobs(({ plant, folder }: { plant: Plant; folder: string }): Jobs => {
  const store = new Store(folder, { create: false });
  const repairs = async ({ weather, ...terms }: RepairRequest): Promise<RepairList> =>
    repairList(plant, store, { ...terms, weather: await (weather ? readWeatherYear(weather) : plantWeather(plant)) });
  return {
    results: async (only) => surveyResults(plant, store, only),
    import: (table, options) => importSurvey(plant, store, table, options),
    plan: async () => surveyPlan(plant, store, await plantWeather(plant), Date.now()),
    traps: async () => trapResults(plant, store, { nowMs: Date.now() }),
    importTraps: (table, options) => importTraps(plant, store, table, options),
    thermogram: viewOf,
    repairs,
    workbook: async (request) => (await import('../../report/repairs-workbook.js')).workbookOf(await repairs(request)),
  };
});
