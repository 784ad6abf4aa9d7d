/** A pipe's loss for a reader. */

import type { Figure, Table } from '../../base/sheet.js';
import { celsius } from '../../physics/constants.js';
import { isInWind } from '../../physics/laying.js';
import { strippedCorrelation } from '../../physics/section.js';
import { keysOf, type Outline } from '../../plant/yaml/outline.js';
import type { PipeLoss } from './pipe-loss.js';
import { methodNote } from './remarks.js';
import type { CaseSetting } from './setting.js';

export const kelvin = (degreesC: number | null): number | null => (degreesC === null ? null : celsius(degreesC));

/** Those that are known. */
export function lossFigures(loss: PipeLoss): Figure[] {
  const figures: Figure[] = [
    ['Loss', loss.lossWPerM, 'loss per length'],
    ['  by convection', loss.convectiveWPerM, 'loss per length'],
    ['  by radiation', loss.radiativeWPerM, 'loss per length'],
    ['  supply pipe', loss.supplyLossWPerM, 'loss per length'],
    ['  return pipe', loss.returnLossWPerM, 'loss per length'],
    ['  local losses', Math.abs(loss.localWPerM) > 1e-6 ? loss.localWPerM : null, 'loss per length'],
    ['Surface temperature', celsius(loss.surfaceC), 'temperature'],
    ['Loss of the bare pipe', loss.bareLossWPerM, 'loss per length'],
    ['Insulation efficiency', loss.efficiency, 'share'],
    ['Fluid temperature', kelvin(loss.fluidC), 'temperature'],
    ['Air in the duct', kelvin(loss.ductAirC), 'temperature'],
    ['Dew point', kelvin(loss.dewPointC), 'temperature'],
    ['Outside diameter', loss.jacketDiameterM, 'size'],
    ['Heat flux at the surface', loss.heatFluxWPerM2, 'heat flux'],
    ['Surface coefficient', loss.surfaceCoefficientWPerM2K, 'coefficient'],
    ['Resistance to the surface', loss.resistanceMKPerW, 'resistance'],
    ['Loss of the whole length', loss.lossW, 'heat flow'],
    ['Velocity', loss.velocityMPerS, 'speed'],
    ['Outlet temperature', kelvin(loss.outletC), 'temperature'],
    ['Temperature drop', loss.temperatureDropK, 'temperature difference'],
    ['Dryness at the outlet', loss.outletDryness, 'share'],
    ['Condensate', loss.condensateKgPerS, 'mass flow'],
  ];
  return figures.filter(([, value]) => value !== null);
}

export function layerTables({ layers }: PipeLoss): Table[] {
  if (layers.length === 0) return [];
  const rows = layers.map((layer, index) => [
    `Layer ${index + 1}${layer.material ? `, ${layer.material}` : ''}`,
    layer.thicknessM,
    celsius(layer.innerC),
    celsius(layer.outerC),
    layer.conductivityWPerMK,
  ]);
  return [
    {
      columns: [
        ['Insulation'],
        ['Thickness', 'size'],
        ['Inside', 'temperature'],
        ['Outside', 'temperature'],
        ['Mean λ', 'conductivity'],
      ],
      rows,
    },
  ];
}

/** The method, what was assumed, and which of the case's keys had no effect. */
export function lossNotes(setting: CaseSetting, loss: PipeLoss, { raw }: Outline): string[] {
  const { section, around, correlation, conditions, carrier } = setting;
  const notes = [methodNote(section, around, correlation)];
  if (loss.lossWPerM < 0) notes.push('The loss is negative: the pipe gains heat.');
  if (loss.convectiveWPerM !== null && loss.bareLossWPerM !== null && section.layers?.length !== 0)
    notes.push(
      `The bare pipe has an emissivity of ${section.pipeEmissivity}${loss.regime ? ` and follows ${strippedCorrelation(section, correlation).name}` : ''}.`,
    );
  if (
    around.surfaceWPerM2K !== undefined &&
    ('emissivity' in keysOf(raw.section) || conditions.radiantTemperature !== undefined)
  )
    notes.push('So radiation is not added to it. To add radiation, write "convectionCoefficient" instead.');
  if (conditions.windSpeed && (!isInWind(section) || loss.regime === null)) notes.push('The wind speed is not used.');
  if (section.returnPipe?.counted === false) notes.push("The return pipe's loss is not part of the total.");
  if (loss.velocityMPerS !== null && section.wallThicknessM === undefined)
    notes.push('The velocity is for the outside diameter. Add "wallThickness" for the true bore.');
  if (loss.outletC !== null && carrier)
    notes.push(
      `The run is of ${carrier.name === 'other' ? 'a fluid with a constant specific heat' : carrier.name}, with no pressure drop. Figures per length are at its inlet.`,
    );
  return notes;
}
