import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError, messageOf } from '../base/errors.js';
import { isoOrNull } from '../base/time.js';
import { type Dimension, splitQuantity, toSi, unitProblem } from '../base/units.js';
import { toCelsius } from '../physics/constants.js';
import type { GridOptions } from '../tables/grid.js';
import { unitInFile } from '../tables/unit-names.js';
import { readAngleTable } from '../thermogram/angle-table.js';
import { emissivityAtAngle, emissivityFromContact } from '../thermogram/emissivity.js';
import { hotSpots, type Measurement, measure, type Spot } from '../thermogram/measure.js';
import { picture } from '../thermogram/picture.js';
import { readThermogram } from '../thermogram/read.js';
import { regionText } from '../thermogram/region.js';
import { cameraOf, type Thermogram, withConditions } from '../thermogram/thermogram.js';
import { jsonOption } from './options.js';
import { fixed, note, print, printJson } from './print.js';
import { decimalOption, encodingOption, sheetOption } from './table-options.js';

/** Numbers are in SI. */
interface Options extends GridOptions {
  region?: string;
  emissivity?: number;
  reflected?: number;
  distance?: number;
  air?: number;
  humidity?: number;
  windowTemperature?: number;
  windowTransmission?: number;
  contact?: number;
  contactRegion?: string;
  angle?: number;
  angleTable?: string;
  unit?: string;
  picture?: string;
  json?: boolean;
}

/** Reads a flag's value. A bare number is in the usual unit, if there is one. */
function quantity(flag: string, dimension: Dimension, usual?: string): (written: string) => number {
  return (written) => {
    const parts = splitQuantity(written);
    if (!parts) throw new InputError(`${flag}: "${written}" is not a number. Write it with a decimal point.`);
    const symbol = parts.symbol || usual;
    if (symbol === undefined) return parts.value;
    const unit = unitInFile(symbol, [dimension]);
    if (!unit) throw new InputError(`${flag}: ${unitProblem(symbol, [dimension])}`);
    return toSi(parts.value, unit);
  };
}

const temperature = (flag: string): ((written: string) => number) => quantity(flag, 'temperature', '°C');

function checkTogether(file: string, options: Options): void {
  if ((options.angle === undefined) !== (options.angleTable === undefined))
    throw new InputError('--angle and --angle-table go together. Add the other.');
  if (options.contact !== undefined && (options.emissivity !== undefined || options.angle !== undefined))
    throw new InputError('--contact finds the emissivity as the camera sees it. Leave out --emissivity and --angle.');
  if (options.contactRegion !== undefined && options.contact === undefined)
    throw new InputError('--contact-region needs the reading. Add --contact.');
  if (options.picture !== undefined && (!/\.png$/i.test(options.picture) || resolve(options.picture) === resolve(file)))
    throw new InputError('--picture writes a PNG. Give it a new name that ends in .png.');
}

async function corrected(file: string, options: Options): Promise<{ thermogram: Thermogram; warnings: string[] }> {
  const { reflected, distance, air, windowTemperature, contact, angle, angleTable } = options;
  const overrides = { reflectedK: reflected, distanceM: distance, airK: air, windowK: windowTemperature };
  const thermogram = await readThermogram(file, { ...options, ...overrides });
  if (contact !== undefined) {
    const { emissivity, warnings } = emissivityFromContact(
      thermogram,
      contact,
      options.contactRegion ?? options.region,
    );
    return { thermogram: withConditions(thermogram, { emissivity }), warnings };
  }
  if (angle === undefined || angleTable === undefined) return { thermogram, warnings: [] };
  const headOn = cameraOf(thermogram, "it can't be corrected for the angle").conditions.emissivity;
  const table = await readAngleTable(angleTable, options);
  const emissivity = emissivityAtAngle(table, angle, headOn, options.emissivity !== undefined);
  return { thermogram: withConditions(thermogram, { emissivity }), warnings: [] };
}

function asJson(thermogram: Thermogram, measurement: Measurement, warnings: string[]): object {
  const { camera } = thermogram;
  const spot = ({ x, y, temperatureK }: Spot): object => ({ x, y, temperatureC: toCelsius(temperatureK) });
  // Cameras keep 32 bits, in which 0.95 is 0.949999988.
  const set = (value: number | undefined, convert = (si: number): number => si): number | null =>
    value === undefined ? null : Number(convert(value).toFixed(4));
  return {
    width: measurement.region.width,
    height: measurement.region.height,
    minC: toCelsius(measurement.minK),
    meanC: toCelsius(measurement.meanK),
    maxC: toCelsius(measurement.maxK),
    standardDeviationK: measurement.standardDeviationK,
    pixels: measurement.pixels,
    region: measurement.region,
    imageWidth: thermogram.width,
    imageHeight: thermogram.height,
    hotSpots: hotSpots(thermogram, measurement).map(spot),
    camera: camera?.model ?? null,
    takenAt: isoOrNull(camera?.takenAtMs ?? null),
    emissivity: set(camera?.conditions.emissivity),
    reflectedC: set(camera?.conditions.reflectedK, toCelsius),
    distanceM: set(camera?.conditions.distanceM),
    airC: set(camera?.conditions.airK, toCelsius),
    humidity: set(camera?.conditions.humidity),
    windowC: set(camera?.conditions.windowK, toCelsius),
    windowTransmission: set(camera?.conditions.windowTransmission),
    warnings,
  };
}

function asText(thermogram: Thermogram, measurement: Measurement): string {
  const { width, height, camera } = thermogram;
  const degrees = (kelvin: number): string => `${fixed(toCelsius(kelvin), 1)} °C`;
  const spots = hotSpots(thermogram, measurement).map(
    ({ x, y, temperatureK }) => `${degrees(temperatureK)} at ${x},${y}`,
  );
  const lines = [['Image', `${width}×${height} pixels${camera?.model ? `, ${camera.model}` : ''}`]];
  if (camera) {
    const { emissivity, reflectedK, distanceM, airK, humidity, windowK, windowTransmission } = camera.conditions;
    lines.push(
      ['Surface', `emissivity ${fixed(emissivity, 3)}, reflecting ${degrees(reflectedK)}`],
      ['Air', `${fixed(distanceM, 1)} m at ${degrees(airK)} and ${fixed(100 * humidity)} % humidity`],
    );
    if (windowTransmission < 1)
      lines.push(['Window', `transmission ${fixed(windowTransmission, 2)} at ${degrees(windowK)}`]);
  }
  lines.push(
    ['Region', regionText(measurement.region)],
    ['Minimum', degrees(measurement.minK)],
    ['Mean', `${degrees(measurement.meanK)}, standard deviation ${fixed(measurement.standardDeviationK, 1)} K`],
    ['Maximum', degrees(measurement.maxK)],
    ['Hot spots', spots.join('; ')],
  );
  return lines.map(([label = '', text]) => `${label.padEnd(11)}${text}`).join('\n');
}

function save(path: string, png: Buffer): void {
  try {
    writeFileSync(path, png);
  } catch (error) {
    throw new InputError(`Can't write ${path}: ${messageOf(error)}. Check the folder given to --picture.`);
  }
}

export function define(command: Command): void {
  command
    .argument('<file>', 'a FLIR radiometric JPEG, or a table with one temperature for each pixel')
    .option('--region <x,y,w,h>', 'measure this rectangle, in pixels of the thermal image from its top left')
    .option('--emissivity <value>', "instead of the camera's setting", quantity('--emissivity', 'share'))
    .option(
      '--reflected <temperature>',
      'the reflected temperature; a bare number is in °C',
      temperature('--reflected'),
    )
    .option('--distance <length>', 'from the camera; a bare number is in m', quantity('--distance', 'length', 'm'))
    .option('--air <temperature>', 'the air temperature', temperature('--air'))
    .option('--humidity <percent>', 'the relative humidity', quantity('--humidity', 'share', '%'))
    .option('--window-temperature <temperature>', 'of a window before the lens', temperature('--window-temperature'))
    .option('--window-transmission <value>', 'of that window, up to 1', quantity('--window-transmission', 'share'))
    .option('--contact <temperature>', 'find the emissivity from this contact reading', temperature('--contact'))
    .option('--contact-region <x,y,w,h>', 'where the contact reading was taken (default: the region)')
    .option('--angle <degrees>', "between the view and the surface's normal", quantity('--angle', 'angle', 'deg'))
    .option('--angle-table <file>', 'a table of angle and emissivity, or of angle and factor')
    .option('--unit <unit>', "of a table's temperatures, if it doesn't say (default: °C)")
    .option('--picture <file.png>', 'write the image with its scale, region and hot spots')
    .addOption(decimalOption())
    .addOption(encodingOption())
    .addOption(sheetOption())
    .addOption(jsonOption())
    .action(async (file: string, options: Options) => {
      checkTogether(file, options);
      const { thermogram, warnings } = await corrected(file, options);
      const measurement = measure(thermogram, options.region);
      warnings.push(...measurement.warnings);
      if (options.picture) save(options.picture, picture(thermogram, measurement));
      if (options.json) return printJson(asJson(thermogram, measurement, warnings));
      print(asText(thermogram, measurement));
      for (const warning of warnings) note(warning);
    });
}
