# The condensate of a saturated steam main in US units, with two layers and two bare valves.
calculate: loss
section:
  pipeDiameter: NPS 6
  wallThickness: 0.28 in
  length: 800 ft
  insulation:
    - { material: calcium-silicate, thickness: 1 in }
    - { material: rock-wool, thickness: 2 in }
  emissivity: 0.1
  fittings: [{ name: gate valve, count: 2, equivalentLength: 4 ft, bare: true }]
conditions: { pressure: 150 psig, flow: 20000 lb/h, airTemperature: 40 °F, windSpeed: 10 mph }
