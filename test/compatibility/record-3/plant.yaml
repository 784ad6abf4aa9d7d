# A simulated plant.
site:
  name: Simulated works
  simulated: true
  latitude: 47
  longitude: 0
  heatPrice: 10 EUR/GJ
tags:
  AIR:
    unit: °C
  WIND:
    unit: m/s
  DIR:
    unit: deg
  COUNT:
    unit: t
    totalizer: true
  P:
    unit: bara
  HP_FS:
    unit: t/h
  FI-101:
    unit: t/h
    formerly:
      - HP_F
  HP_FO:
    unit: t/h
  HP_T:
    unit: °C
  HP_TO:
    unit: °C
  HP_J:
    unit: °C
  MP_F:
    unit: t/h
  MP_FO:
    unit: t/h
  MP_T:
    unit: °C
  MP_TO:
    unit: °C
  MP_J:
    unit: °C
weather:
  airTemperature: AIR
  windSpeed: WIND
  windDirection: DIR
lines:
  - id: North
    formerly:
      - HP
    sources:
      - id: station
        flow: FI-101
        pressure: P
        temperature: HP_T
    consumers:
      - id: unit
        flow: HP_FO
        pressure: P
        temperature: HP_TO
      - id: side
        flow: HP_FS
        pressure: P
        temperature: HP_TO
    sections:
      - id: HP-1
        length: 1000 m
        pipeDiameter: 300 mm
        insulation:
          - conductivity: 0.06 W/(m·K)
            thickness: 100 mm
        emissivity: 0.3
        surfaceTemperature: HP_J
window: 1 h
staleAfter: 1 h
