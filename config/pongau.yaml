# A buried district-heating main in Pongau, Austria, measured by AIT. See docs/networks.md for the data.
site: { name: Pongau, timezone: Europe/Vienna }
window: 15 min

tags:
  F1: { unit: kg/s }
  F2: { unit: kg/s }
  F3: { unit: kg/s }
  F4: { unit: kg/s }
  T1: { unit: K }
  T2: { unit: K }
  T3: { unit: K }
  T4: { unit: K }
  AIR: { unit: K }

# The ground's temperature wasn't measured, so the air's stands in for it.
weather: { groundTemperature: AIR }

lines:
  - id: supply
    fluid: water
    sources: [{ id: point-1, flow: F1, pressure: 6 barg, temperature: T1 }]
    consumers:
      - { id: town, flow: rest, temperature: T1, after: main-1 }
      - { id: point-4, flow: F4, temperature: T4, after: service-4 }
      - { id: point-2, flow: F2, temperature: T2, after: service-2 }
      - { id: point-3, flow: F3, temperature: T3, after: service-3 }
    sections:
      - &main
        id: main-1
        length: 20 m
        pipeDiameter: 88.9 mm
        wallThickness: 3.2 mm
        insulation: [{ conductivity: 0.024 W/(m·K), thickness: 45 mm }]
        buried: { depth: 1 m, soil: 2.4 W/(m·K) }
      - { <<: *main, id: main-2, length: 115 m }
      - { <<: *main, id: main-3, length: 20 m }
      - &service
        <<: *main
        id: service-2
        length: 76 m
        pipeDiameter: 33.7 mm
        insulation: [{ conductivity: 0.024 W/(m·K), thickness: 18 mm }]
      - { <<: *service, id: service-3, length: 38 m, after: main-3 }
      - { <<: *service, id: service-4, length: 29 m, after: main-2 }
