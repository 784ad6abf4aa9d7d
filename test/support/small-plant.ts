/** A small plant whose balance can be done by hand, for tests of the API and the page. */
import { WINDOW_NUMBERS } from '../../src/monitor/windows/line-window.js';

export const smallPlant = ({ site = '', http = '{}', more = '' } = {}) => `
site: { name: Test works, timezone: Europe/Sofia, heatPrice: 10 EUR/GJ${site} }
window: 1 h
http: ${http}
tags:
  F-in: { unit: kg/s }
  F-out: { unit: kg/s }
  P: { unit: MPa }
  T-in: { unit: °C }
  T-out: { unit: °C }
  Q-in: { unit: MW }
  Q-out: { unit: MW }
  Air: { unit: °C }
  Wind: { unit: m/s }
  Jacket: { unit: °C }
${more}
weather: { airTemperature: Air, windSpeed: Wind }
lines:
  - id: MP
    sources: [{ id: station, flow: F-in, pressure: P, temperature: T-in }]
    consumers: [{ id: crude, flow: F-out, pressure: 1 MPa, temperature: T-out }]
    sections:
      - { id: MP-1, length: 1000 m, pipeDiameter: 300 mm, emissivity: 0.3, surfaceTemperature: Jacket,
          insulation: [{ conductivity: 0.06 W/(m·K), thickness: 100 mm }] }
  - id: Heat
    sources: [{ id: boiler, heat: Q-in }]
    consumers: [{ id: town, heat: Q-out }]
`;

/**
 * At 1 MPa the steam tables give 2943.2 kJ/kg at 250 °C and 2828.3 kJ/kg at 200 °C.
 * So MP loses 10 × 2943.2 − 9.9 × 2828.3 = 1432 kW, and Heat loses 250 kW.
 */
export const STEADY = {
  'F-in': 10,
  'F-out': 9.9,
  P: 1,
  'T-in': 250,
  'T-out': 200,
  'Q-in': 5,
  'Q-out': 4.75,
  Air: 10,
  Wind: 3,
  Jacket: 20,
};

/** Gives the values to the whole of the open window, whatever the time. */
export function hold({ feed }, values = STEADY) {
  const nowMs = Date.now();
  for (const [tag, value] of Object.entries(values)) {
    for (let timeMs = nowMs - (nowMs % 3_600_000); timeMs <= nowMs; timeMs += 60_000) feed.push(tag, timeMs, value);
  }
}

export const windowOf = (start, lengthMs, fields = {}) => ({
  line: 'MP',
  startMs: new Date(start).getTime(),
  endMs: new Date(start).getTime() + lengthMs,
  quality: 'good',
  reasons: [],
  ...Object.fromEntries(WINDOW_NUMBERS.map((name) => [name, null])),
  coverage: 1,
  fit: null,
  sections: [],
  account: null,
  ...fields,
});

export const alarmOf = (fields = {}) => ({
  id: 'leak/MP@1',
  condition: 'leak/MP',
  kind: 'excess-loss',
  line: 'MP',
  section: null,
  tag: null,
  cause: 'leak-or-meter',
  sinceMs: Date.now() - 7_200_000,
  raisedAtMs: Date.now() - 3_600_000,
  clearedAtMs: null,
  acknowledgedAtMs: null,
  acknowledgedBy: null,
  shelvedUntilMs: null,
  acceptedAtMs: null,
  excessW: 300_000,
  excessJ: 2.16e9,
  costPerHour: 10.8,
  currency: 'EUR',
  message: 'MP: more steam goes in than comes out.',
  ...fields,
});
