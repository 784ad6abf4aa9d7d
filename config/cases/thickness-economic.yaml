# The economic thickness of a steam pipe whose jacket must also be safe to touch. The prices are made up.
calculate: thickness
section:
  pipeDiameter: DN 200
  insulation: [{ material: rock-wool }]
conditions: { fluidTemperature: 250 °C, airTemperature: 15 °C, windSpeed: 2 m/s }
limit:
  surfaceTemperature: 50 °C
  economic:
    heatPrice: 9.5 EUR/GJ
    insulationPrice: 450 EUR/m³
    jacketPrice: 40 EUR/m²
    hours: 8000 h
    life: 15 years
    discountRate: 8 %
