# Example 7.10 of Crane TP-410, which prints 274.8 kPa, and the same flow through other pipes.
calculate: pressure-drop
section:
  length: 120 m
  pipeDiameter: DN 150
  wallThickness: 10.97 mm # schedule 80
  lossCoefficient: [0.63, 1.44, 1.22] # K of the bends and the two valves
conditions: { flow: 40 t/h, pressure: 40 bara, fluidTemperature: 450 °C }
sweep:
  pipeDiameter: [DN 100, DN 125, DN 150, DN 200, DN 250]
