# A simulated plant.
site:
  name: Simulated refinery
  simulated: true
  timezone: Europe/Sofia
  latitude: 47
  longitude: 27
  heatPrice: 9.5 EUR/GJ
  co2: 62 kg/GJ
tags:
  MET_T:
    unit: °C
  MET_WS:
    unit: m/s
  MET_WD:
    unit: deg
  HP_station_F:
    unit: t/h
  HP_station_P:
    unit: barg
  HP_station_T:
    unit: °C
  HP_mid_F:
    unit: t/h
  HP_mid_P:
    unit: barg
  HP_mid_T:
    unit: °C
  HP_end_F:
    unit: t/h
  HP_end_P:
    unit: barg
  HP_end_T:
    unit: °C
  HP_1_TS:
    unit: °C
  HP_2_TS:
    unit: °C
  HP_3_TS:
    unit: °C
weather:
  airTemperature: MET_T
  windSpeed: MET_WS
  windDirection: MET_WD
lines:
  - id: HP
    sources:
      - id: station
        flow: HP_station_F
        pressure: HP_station_P
        temperature: HP_station_T
    boilers: []
    consumers:
      - id: mid
        flow: HP_mid_F
        pressure: HP_mid_P
        temperature: HP_mid_T
        after: HP-2
      - id: end
        flow: HP_end_F
        pressure: HP_end_P
        temperature: HP_end_T
    sections:
      - id: HP-1
        length: 556 m
        pipeDiameter: 0.3239 m
        wallThickness: 0.008 m
        insulation:
          - conductivity: 0.075 W/(m·K)
            thickness: 0.15 m
        emissivity: 0.28
        bearing: 110 deg
        supports:
          count: 55
          loss: 210 W
        surfaceTemperature: HP_1_TS
      - id: HP-2
        length: 721 m
        pipeDiameter: 0.3239 m
        wallThickness: 0.008 m
        insulation:
          - conductivity: 0.075 W/(m·K)
            thickness: 0.15 m
        emissivity: 0.28
        bearing: 68 deg
        supports:
          count: 72
          loss: 210 W
        surfaceTemperature: HP_2_TS
      - id: HP-3
        length: 532 m
        pipeDiameter: 0.3239 m
        wallThickness: 0.008 m
        insulation:
          - conductivity: 0.075 W/(m·K)
            thickness: 0.15 m
        emissivity: 0.28
        bearing: 165 deg
        supports:
          count: 53
          loss: 210 W
        surfaceTemperature: HP_3_TS
      - id: HP-4
        length: 584 m
        pipeDiameter: 0.3239 m
        wallThickness: 0.008 m
        insulation:
          - conductivity: 0.075 W/(m·K)
            thickness: 0.15 m
        emissivity: 0.28
        bearing: 33 deg
        supports:
          count: 58
          loss: 210 W
window: 1 h
staleAfter: 1 h
