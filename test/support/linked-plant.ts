/** Three linked lines whose balances can be done by hand, for tests of the API and the page. */
const pipe = `length: 300 m, pipeDiameter: 300 mm, emissivity: 0.3, insulation: [{ conductivity: 0.06 W/(m·K), thickness: 100 mm }]`;

export const linkedPlant = (price = '30 EUR/t') => `
site: { name: Linked works, timezone: UTC, heatPrice: ${price} }
window: 1 h
tags:
  F-in: { unit: kg/s, meter: { type: vortex, designPressure: 4 MPa, designTemperature: 450 °C } }
  F-side: { unit: kg/s, scale: 0.25, offset: -1 }
  F-turbine: { unit: kg/s }
  F-vent: { unit: kg/s }
  F-tie: { unit: kg/s }
  F-east: { unit: kg/s }
  F-user: { unit: kg/s, formula: "{F-east} - {F-vent} - 2" }
  Air: { unit: °C }
  Wind: { unit: m/s }
weather: { airTemperature: Air, windSpeed: Wind }
lines:
  - id: HP
    sources: [{ id: boiler, flow: F-in, pressure: 4 MPa, temperature: 400 °C }]
    consumers:
      - { id: side, flow: F-side, after: HP-A }
      - { id: end, flow: rest, pressure: 4 MPa, temperature: 390 °C, after: HP-2 }
    sections:
      - { id: HP-1, ${pipe} }
      - { id: HP-2, ${pipe} }
      - { id: HP-A, after: HP-1, ${pipe} }
  - id: LP
    consumers:
      - { id: crude, flow: 4.5 kg/s, pressure: 1 MPa, temperature: 240 °C }
      - { id: relief, flow: F-vent, kind: vent, pressure: 1 MPa, temperature: 240 °C }
    unmetered: [{ id: tracing, follows: cold }]
    sections: [{ id: LP-1, ${pipe} }]
  - id: East
    sources: [{ id: waste-heat, flow: F-east, pressure: 1 MPa, temperature: 250 °C }]
    consumers: [{ id: tanks, flow: 3 kg/s, pressure: 1 MPa, temperature: 240 °C }]
    sections: [{ id: East-1, ${pipe} }]
links:
  - { id: turbine, from: HP, after: HP-1, to: LP, flow: F-turbine, pressure: 4 MPa, temperature: 395 °C,
      outlet: { pressure: 1 MPa, temperature: 250 °C } }
  - { id: tie, from: LP, to: East, flow: F-tie, reversible: true }
`;

export const LINKED = {
  'F-in': 20,
  'F-side': 12,
  'F-turbine': 4,
  'F-vent': 0.5,
  'F-tie': -1,
  'F-east': 4,
  Air: 10,
  Wind: 3,
};
