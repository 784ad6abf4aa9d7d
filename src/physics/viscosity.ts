/** The viscosity of water and steam: IAPWS R12-08, eqs. 10 to 12, in its form for industrial use. */

const DILUTE = [1.67752, 2.20462, 0.6366564, -0.241605];
/** Table 2: a row for each i, a column for each j. */
const DENSE = [
  [0.520094, 0.222531, -0.281378, 0.161913, -0.0325372],
  [0.0850895, 0.999115, -0.906851, 0.257399],
  [-1.08374, 1.88797, -0.772479],
  [-0.289555, 1.26613, -0.489837, 0, 0.0698452, 0, -0.00435673],
  [0, 0, -0.25704, 0, 0, 0.00872102],
  [0, 0.120573, 0, 0, 0, 0, -0.000593264],
];

const polynomial = (factors: readonly number[], x: number): number =>
  factors.reduceRight((sum, factor) => sum * x + factor, 0);

/** In Pa·s. It leaves out the rise within a few kelvin of the critical point. */
export function waterViscosityPaS(temperatureK: number, densityKgPerM3: number): number {
  const temperature = temperatureK / 647.096;
  const density = densityKgPerM3 / 322;
  const dilute = (100 * Math.sqrt(temperature)) / polynomial(DILUTE, 1 / temperature);
  const rows = DENSE.map((row) => polynomial(row, density - 1));
  return 1e-6 * dilute * Math.exp(density * polynomial(rows, 1 / temperature - 1));
}
