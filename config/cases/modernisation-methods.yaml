# The main of Kujawa and Stachel by all three methods. The pipes, ducts and lengths are the paper's. It doesn't give
# the conductivities of the insulation and the soil, the chambers' size, the weather, the heating curve or any price,
# so those are made up for this example. With --weather FILE, a weather year replaces airTemperature and hoursAt.
calculate: modernisation
investment: 1500000 EUR
heatPrice: 18 EUR/GJ
heatingCurve:
  - { air: -16 °C, fluid: 125 °C, return: 70 °C }
  - { air: 8 °C, fluid: 70 °C, return: 45 °C }
summer: { fluid: 70 °C, return: 40 °C }
climate:
  heatingDays: [31, 28, 31, 30, 20, 0, 0, 0, 10, 31, 30, 31]
  airTemperature: [1 °C, 0 °C, 4 °C, 8 °C, 13 °C, 16 °C, 18 °C, 17 °C, 14 °C, 8 °C, 5 °C, 2 °C]
  groundTemperature: [4 °C, 3 °C, 4 °C, 6 °C, 9 °C, 12 °C, 14 °C, 14 °C, 13 °C, 10 °C, 7 °C, 5 °C]
  hoursAt: # of each month's heating days
    - { -5 °C: 186, 1 °C: 372, 7 °C: 186 }
    - { -6 °C: 168, 0 °C: 336, 6 °C: 168 }
    - { -2 °C: 186, 4 °C: 372, 10 °C: 186 }
    - { 2 °C: 180, 8 °C: 360, 14 °C: 180 }
    - { 6 °C: 120, 11 °C: 240, 16 °C: 120 }
    - {}
    - {}
    - {}
    - { 6 °C: 60, 11 °C: 120, 16 °C: 60 }
    - { 2 °C: 186, 8 °C: 372, 14 °C: 186 }
    - { -1 °C: 180, 5 °C: 360, 11 °C: 180 }
    - { -4 °C: 186, 2 °C: 372, 8 °C: 186 }
nfosigw: { heatingDays: 242, fluidTemperature: 79 °C, returnTemperature: 48 °C }

before:
  nfosigw: { length: 2519.5 m, lossCoefficient: 1.0299 W/(m·K), ageing: 1.85, surroundingTemperature: 23 °C }
  sections:
    - id: supply
      length: 2462 m
      pipeDiameter: 356 mm
      insulation: &supply [{ material: glass-wool, thickness: 70 mm }] # 10 mm less than as built
      duct: { width: 0.82 m, height: 0.81 m, wallThickness: 0.12 m, depth: 1 m, soil: 1.4 W/(m·K) }
    - id: chambers
      length: 57.5 m
      pipeDiameter: 356 mm
      insulation: *supply
      chamber: &chamber { width: 3 m, height: 2 m, wallThickness: 0.2 m, depth: 1.5 m, soil: 1.4 W/(m·K) }
      returnPipe: { pipeDiameter: 324 mm, insulation: &return [{ material: glass-wool, thickness: 30 mm }] }
  returnSections:
    - id: return
      length: 2462 m
      pipeDiameter: 324 mm
      insulation: *return
      duct: { width: 1.42 m, height: 0.72 m, wallThickness: 0.126 m, depth: 1 m, soil: 1.4 W/(m·K) }

after:
  nfosigw: { length: 2470.4 m, lossCoefficient: 0.509 W/(m·K), surroundingTemperature: 8 °C }
  sections:
    - id: pair
      length: 2470.4 m
      pipeDiameter: 355.6 mm
      insulation: &foam [{ conductivity: 0.031 W/(m·K), thickness: 82.2 mm }]
      buried: { depth: 1.2 m, soil: 1.4 W/(m·K) }
      returnPipe: { spacing: 0.75 m, insulation: &thinner [{ conductivity: 0.031 W/(m·K), thickness: 72.2 mm }] }
    - id: chambers
      length: 16.8 m
      pipeDiameter: 355.6 mm
      insulation: *foam
      chamber: *chamber
      returnPipe: { insulation: *thinner }
