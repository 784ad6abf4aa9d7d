site:
  name: Tutorial plant
  simulated: true
  timezone: Europe/Sofia # of the times in history.csv
  latitude: 42.54 # with the longitude, tells night from day
  longitude: 27.33
  heatPrice: 9.5 EUR/GJ
  co2: 62 kg/GJ

window: 15 min # one result for each row of the export

tags:
  FI-101: { unit: t/h }
  PI-101: { unit: barg }
  TI-101: { unit: °C }
  FI-102: { unit: t/h }
  PI-102: { unit: barg }
  TI-102: { unit: °C }
  FI-103: { unit: t/h }
  PI-103: { unit: barg }
  TI-103: { unit: °C }
  TS-1: { unit: °C }
  TS-2: { unit: °C }
  AT-1: { unit: °C }
  WS-1: { unit: m/s }
  WD-1: { unit: deg }

weather: { airTemperature: AT-1, windSpeed: WS-1, windDirection: WD-1 }

lines:
  - id: HP
    sources:
      - { id: boiler-house, flow: FI-101, pressure: PI-101, temperature: TI-101 }
    consumers:
      - { id: reformer, flow: FI-102, pressure: PI-102, temperature: TI-102, after: HP-1 }
      - { id: crude-unit, flow: FI-103, pressure: PI-103, temperature: TI-103, after: HP-2 }
    sections: # in the order of flow
      - id: HP-1
        length: 800 m
        pipeDiameter: DN 300
        wallThickness: 8 mm
        insulation: [{ conductivity: 0.075 W/(m·K), thickness: 120 mm }]
        bearing: 90 deg # runs east
        supports: { count: 80, loss: 210 W }
        surfaceTemperature: TS-1
      - id: HP-2
        length: 600 m
        pipeDiameter: DN 300
        wallThickness: 8 mm
        insulation: [{ conductivity: 0.075 W/(m·K), thickness: 120 mm }]
        bearing: 20 deg
        supports: { count: 60, loss: 210 W }
        surfaceTemperature: TS-2
