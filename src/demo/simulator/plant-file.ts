import { toCelsius } from '../../physics/constants.js';
import { type LineDesign, type LinkDesign, type SectionDesign, SPRAY, STATED, tracedSection } from './design.js';
import type { MeterDesign } from './flow-meter.js';
import { type Instrument, jacketTag } from './instruments.js';
import { supportCount } from './pipe.js';
import type { Simulator } from './simulator.js';
import type { Traits } from './traits.js';

function gauges(name: string): object {
  return { pressure: `${name}_P`, temperature: `${name}_T` };
}

function meterEntry({ type, rangeTPerH, sizedFor }: MeterDesign): object {
  const state = sizedFor && {
    designPressure: `${sizedFor.pressurePa / 1e6} MPa`,
    designTemperature: `${Math.round(toCelsius(sizedFor.temperatureK))} °C`,
  };
  if (type === 'linear') return {};
  return { meter: { type: 'orifice', ...(type === 'uncompensated' && state), range: `${rangeTPerH} t/h` } };
}

function sectionEntry(section: SectionDesign, { insulationM }: LineDesign): object {
  return {
    id: section.id,
    ...(section.role !== 'trunk' && { after: section.after }),
    ...(section.role === 'standby' && { standby: 'hot' }),
    length: `${section.lengthM} m`,
    pipeDiameter: `${section.pipeDiameterM} m`,
    wallThickness: `${STATED.wallM} m`,
    insulation: [{ conductivity: `${STATED.conductivity} W/(m·K)`, thickness: `${insulationM} m` }],
    emissivity: STATED.emissivity,
    bearing: `${section.bearingDeg} deg`,
    supports: { count: supportCount(section), loss: `${STATED.supportLossW} W` },
    ...(section.hasSensor && { surfaceTemperature: jacketTag(section.id) }),
  };
}

function lineEntry(line: LineDesign, { tracing }: Traits): object {
  const stream = (id: string): object => ({ id, flow: `${line.id}_${id}_F` });
  const supply = (id: string): object => ({ ...stream(id), ...gauges(`${line.id}_${id}`) });
  const traced = tracing === 'declared' && line.tracingShare > 0;
  return {
    id: line.id,
    sources: [supply('station')],
    boilers: line.boilerShare > 0 ? [supply('boiler')] : [],
    consumers: line.consumers.map(({ id, after, kind, gauged }) => ({
      ...(gauged ? supply(id) : stream(id)),
      ...(kind === 'vent' && { kind }),
      after,
    })),
    ...(traced && { unmetered: [{ id: 'tracing', follows: 'cold', after: tracedSection(line) }] }),
    sections: line.sections.map((section) => sectionEntry(section, line)),
  };
}

function linkEntry({ id, from, after, to }: LinkDesign): object {
  const name = `${from}_${id}`;
  const water = { pressure: `${SPRAY.pressurePa / 1e6} MPa`, temperature: `${SPRAY.temperatureC} °C` };
  const byKind = {
    letdown: { ...gauges(name), spray: { flow: `${from}_spray_F`, ...water } },
    turbine: { ...gauges(name), outlet: gauges(`${to}_exhaust`) },
    tie: { reversible: true },
  };
  return { id, from, after, to, flow: `${name}_F`, ...byKind[id] };
}

/** What an engineer would write for the simulated plant. It holds none of the hidden truth. */
export function plantFileOf(
  { design, instruments }: Simulator,
  addressOf: (instrument: Instrument) => object = () => ({}),
): Record<string, unknown> {
  const { latitude, longitude, hasRainGauge, traits, lines, links } = design;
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
      instruments.map((each) => [
        each.tag,
        { unit: each.unit, ...(each.meter && meterEntry(each.meter.design)), ...addressOf(each) },
      ]),
    ),
    weather: {
      airTemperature: 'MET_T',
      windSpeed: 'MET_WS',
      windDirection: 'MET_WD',
      ...(hasRainGauge && { rain: 'MET_RAIN' }),
    },
    lines: lines.map((line) => lineEntry(line, traits)),
    ...(links.length > 0 && { links: links.map(linkEntry) }),
  };
}
