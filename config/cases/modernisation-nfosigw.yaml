# Kujawa and Stachel, Table 5: a heating main in ducts is replaced by pre-insulated pipes. The NFOŚiGW method.
# Expected: beforeGJ 11395 (the table: 11392.8), afterGJ 4174.5 (the table: 4174.4), relativeSaving 0.634.
calculate: modernisation
nfosigw: { heatingDays: 242, otherDays: 123, fluidTemperature: 79 °C, returnTemperature: 48 °C }
before:
  nfosigw: { length: 2519.5 m, lossCoefficient: 1.0299 W/(m·K), ageing: 1.85, surroundingTemperature: 23 °C }
after:
  nfosigw: { length: 2470.4 m, lossCoefficient: 0.509 W/(m·K), surroundingTemperature: 8 °C }
