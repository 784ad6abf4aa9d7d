# Ciobanca et al., Table 2: the supply pipe along its heating curve, in calm air and at 5 m/s.
calculate: loss
convection: ciobanca
section:
  pipeDiameter: 800 mm
  insulation: [{ material: mineral-wool-mat, thickness: 100 mm }]
  emissivity: 0.84
  pipeEmissivity: 0.84
conditions:
  heatingCurve:
    - { air: 8 °C, fluid: 90 °C }
    - { air: 6 °C, fluid: 92 °C }
    - { air: -9 °C, fluid: 122 °C }
    - { air: -12 °C, fluid: 125 °C }
sweep:
  windSpeed: [0 m/s, 5 m/s]
  airTemperature: { from: 8 °C, to: -12 °C, step: 1 K }
