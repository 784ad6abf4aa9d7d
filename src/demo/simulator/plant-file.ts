import { type LineDesign, STATED } from './design.js';
import { type Instrument, jacketTag } from './instruments.js';
import { streamIds } from './line.js';
import { supportCount } from './pipe.js';
import type { Simulator } from './simulator.js';

function lineEntry(line: LineDesign): object {
  const streams = (...ids: string[]): object[] =>
    streamIds(line)
      .filter((id) => ids.includes(id))
      .map((id) => {
        const name = `${line.id}_${id}`;
        return {
          id,
          flow: `${name}_F`,
          pressure: `${name}_P`,
          temperature: `${name}_T`,
          ...(id === 'mid' && { after: `${line.id}-2` }),
        };
      });
  return {
    id: line.id,
    sources: streams('station'),
    boilers: streams('boiler'),
    consumers: streams('mid', 'end'),
    sections: line.sections.map((section) => ({
      id: section.id,
      length: `${section.lengthM} m`,
      pipeDiameter: `${line.pipeDiameterM} m`,
      wallThickness: `${STATED.wallM} m`,
      insulation: [{ conductivity: `${STATED.conductivity} W/(m·K)`, thickness: `${line.insulationM} m` }],
      emissivity: STATED.emissivity,
      bearing: `${section.bearingDeg} deg`,
      supports: { count: supportCount(section), loss: `${STATED.supportLossW} W` },
      ...(section.hasSensor && { surfaceTemperature: jacketTag(section.id) }),
    })),
  };
}

/** What an engineer would write for the simulated plant. It holds none of the hidden truth. */
export function plantFileOf(
  { design, instruments }: Simulator,
  addressOf: (instrument: Instrument) => object = () => ({}),
): Record<string, unknown> {
  const { latitude, longitude, hasRainGauge, hasSkySensor } = design;
  return {
    site: {
      name: 'Simulated refinery',
      simulated: true,
      timezone: 'Europe/Sofia',
      latitude,
      longitude,
      heatPrice: '9.5 EUR/GJ',
      co2: '62 kg/GJ',
    },
    tags: Object.fromEntries(
      instruments.map((instrument) => [instrument.tag, { unit: instrument.unit, ...addressOf(instrument) }]),
    ),
    weather: {
      airTemperature: 'MET_T',
      windSpeed: 'MET_WS',
      windDirection: 'MET_WD',
      ...(hasRainGauge && { rain: 'MET_RAIN' }),
      ...(hasSkySensor && { radiantTemperature: 'MET_TR' }),
    },
    lines: design.lines.map(lineEntry),
  };
}
