# Ciobanca et al., Fig. 6: the same flow in smaller pipes. DN 500 loses about 30 % less than DN 800.
calculate: loss
convection: ciobanca
section:
  pipeDiameter: DN 800
  wallThickness: 8 mm
  insulation: [{ material: mineral-wool-mat, thickness: 100 mm }]
  emissivity: 0.84
  pipeEmissivity: 0.84
  length: 6092 m
conditions: { fluid: water, fluidTemperature: 104 °C, flow: 1341 t/h, airTemperature: 0 °C, windSpeed: 5 m/s }
sweep: { pipeDiameter: [DN 800, DN 600, DN 500] }
