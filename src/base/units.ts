import { STANDARD_ATMOSPHERE_PA, ZERO_CELSIUS_K } from '../physics/constants.js';

export { celsius } from '../physics/constants.js';

const FOOT = 0.3048;
const INCH = 0.0254;
const POUND = 0.45359237;
const GALLON = 231 * INCH ** 3;
const BTU = 1055.05585262;
const KCAL = 4186.8;
const PSI = 6894.757293168;
const RANKINE = 5 / 9;
const HOUR = 3600;
const KGF_PER_CM2 = 98_066.5;

/** SI = value × factor + offset. A gauge pressure's offset is the site's atmosphere. */
type Scale = number | { factor: number; offset: number | 'atmosphere' };

const gauge = (factor: number): Scale => ({ factor, offset: 'atmosphere' });

/** Each key lists one unit's spellings. The first of them is the one that messages suggest. */
const SCALES = {
  length: { m: 1, mm: 1e-3, cm: 0.01, km: 1e3, 'ft|feet': FOOT, 'in|inch|inches|"': INCH, mi: 1609.344 },
  area: { 'm²': 1, 'cm²': 1e-4, 'mm²': 1e-6, 'ft²': FOOT ** 2, 'in²': INCH ** 2 },
  volume: { 'm³': 1, 'ft³': FOOT ** 3, 'L|litres|liters': 1e-3, 'gal|gallons': GALLON },
  'volume flow': {
    'm³/h': 1 / HOUR,
    'L/s': 1e-3,
    'gpm|gal/min': GALLON / 60,
    'L/min': 1e-3 / 60,
    'L/h': 1e-3 / HOUR,
    'm³/s': 1,
    'ft³/min|acfm': FOOT ** 3 / 60,
    'ft³/h|acfh': FOOT ** 3 / HOUR,
  },
  temperature: {
    '°C|C|℃|Celsius': { factor: 1, offset: ZERO_CELSIUS_K },
    '°F|F|℉|Fahrenheit': { factor: RANKINE, offset: 459.67 * RANKINE },
    K: 1,
    '°R': RANKINE,
  },
  'temperature difference': { 'K|°C|C|℃': 1, '°F|F|℉|°R': RANKINE },
  pressure: {
    'barg|bar(g)': gauge(1e5),
    'bara|bar(a)': 1e5,
    'MPa|MPaa|MPa(a)': 1e6,
    'MPag|MPa(g)': gauge(1e6),
    'kPa|kPaa|kPa(a)': 1e3,
    'kPag|kPa(g)': gauge(1e3),
    'psig|psi(g)': gauge(PSI),
    'psia|psi(a)': PSI,
    Pa: 1,
    hPa: 100,
    atm: STANDARD_ATMOSPHERE_PA,
    'kgf/cm²(g)|kg/cm²g': gauge(KGF_PER_CM2),
    'kgf/cm²(a)|kg/cm²a': KGF_PER_CM2,
  },
  'pressure difference': {
    bar: 1e5,
    kPa: 1e3,
    MPa: 1e6,
    psi: PSI,
    Pa: 1,
    mbar: 100,
    'mmH2O|mmWC': 9.80665,
    'inH2O|inWC': 249.08891,
  },
  'mass flow': {
    't/h|tonne/h': 1e3 / HOUR,
    'kg/s': 1,
    'kg/h': 1 / HOUR,
    'kg/min': 1 / 60,
    't/d': 1e3 / (24 * HOUR),
    'lb/h|lbs/h|lbm/h|pph': POUND / HOUR,
    'klb/h|klbs/h|kpph': (1e3 * POUND) / HOUR,
    'lb/min': POUND / 60,
    'lb/s': POUND,
  },
  mass: { 't|tonne': 1e3, kg: 1, 'lb|lbs|lbm': POUND, 'klb|klbs': 1e3 * POUND },
  'heat flow': {
    MW: 1e6,
    kW: 1e3,
    W: 1,
    'GJ/h': 1e9 / HOUR,
    'MJ/h': 1e6 / HOUR,
    'Gcal/h': (1e6 * KCAL) / HOUR,
    'kcal/h': KCAL / HOUR,
    'MMBtu/h': (1e6 * BTU) / HOUR,
    'kBtu/h': (1e3 * BTU) / HOUR,
    'Btu/h': BTU / HOUR,
  },
  energy: {
    GJ: 1e9,
    MWh: 1e6 * HOUR,
    kWh: 1e3 * HOUR,
    Gcal: 1e6 * KCAL,
    MMBtu: 1e6 * BTU,
    therm: 1e5 * BTU,
    Btu: BTU,
    MJ: 1e6,
    kJ: 1e3,
    J: 1,
  },
  speed: {
    'm/s': 1,
    'km/h|kph': 1 / 3.6,
    mph: 0.44704,
    'kn|kt|knots': 1852 / HOUR,
    'ft/s': FOOT,
    'ft/min|fpm': FOOT / 60,
  },
  angle: { 'deg|degrees': Math.PI / 180, rad: 1 },
  duration: { 's|sec': 1, min: 60, 'h|hour|hours': HOUR, 'd|day|days': 24 * HOUR, ms: 1e-3 },
  share: { '%': 0.01 },
  state: { 'on/off|state|flag|boolean|bool': 1 },
  'rain rate': { 'mm/h': 1e-3 / HOUR, 'in/h': INCH / HOUR },
  'loss per length': {
    'W/m': 1,
    'kW/m': 1e3,
    'Btu/(h·ft)|Btu/h/ft|Btu/(ft·h)': BTU / HOUR / FOOT,
    'kcal/(h·m)': KCAL / HOUR,
  },
  conductivity: {
    'W/(m·K)|W/(m·°C)|W/m/K|W/(m·C)|W/(K·m)|W·m⁻¹·K⁻¹|W·m-1·K-1': 1,
    'mW/(m·K)': 1e-3,
    'Btu/(h·ft·°F)|Btu/(h·ft·F)|Btu/(ft·h·°F)|Btu/h/ft/°F|Btu/(h·ft·°R)': BTU / HOUR / FOOT / RANKINE,
    'Btu·in/(h·ft²·°F)|Btu·in/(h·ft²·F)|Btu·in/(ft²·h·°F)': (BTU * INCH) / HOUR / FOOT ** 2 / RANKINE,
    'kcal/(h·m·K)|kcal/(h·m·°C)|kcal/(m·h·K)|kcal/(m·h·°C)': KCAL / HOUR,
  },
  'heat transfer coefficient': {
    'W/(m²·K)|W/(m²·°C)|W/m²/K|W/(m²·C)|W/(K·m²)|W·m⁻²·K⁻¹|W·m-2·K-1': 1,
    'kW/(m²·K)': 1e3,
    'kcal/(h·m²·K)|kcal/(h·m²·°C)|kcal/(m²·h·K)|kcal/(m²·h·°C)': KCAL / HOUR,
    'Btu/(h·ft²·°F)|Btu/(h·ft²·F)|Btu/(ft²·h·°F)|Btu/h/ft²/°F|Btu/(h·ft²·°R)': BTU / HOUR / FOOT ** 2 / RANKINE,
  },
  'resistance per length': { 'm·K/W': 1, 'h·ft·°F/Btu': (HOUR * FOOT * RANKINE) / BTU },
  'heat flux': { 'W/m²': 1, 'kW/m²': 1e3, 'Btu/(h·ft²)|Btu/h/ft²|Btu/(ft²·h)': BTU / HOUR / FOOT ** 2 },
  density: { 'kg/m³': 1, 'lb/ft³': POUND / FOOT ** 3 },
  'specific heat': { 'J/(kg·K)': 1, 'kJ/(kg·K)': 1e3, 'Btu/(lb·°F)': BTU / POUND / RANKINE },
  'specific energy': { 'kJ/kg': 1e3, 'J/kg': 1, 'Btu/lb': BTU / POUND },
  'emission factor': {
    'kg/GJ': 1e-9,
    'kg/MWh|g/kWh': 1 / (1e6 * HOUR),
    't/MWh|kg/kWh': 1 / (1e3 * HOUR),
    'kg/Gcal': 1 / (1e6 * KCAL),
    'kg/MMBtu': 1 / (1e6 * BTU),
    'lb/MMBtu': POUND / (1e6 * BTU),
  },
} satisfies Record<string, Record<string, Scale>>;

export type Dimension = keyof typeof SCALES;

export interface Unit {
  symbol: string;
  dimension: Dimension;
  factor: number;
  offset: number;
}

/** One spelling for `W/(m²·K)`, `W/m2K` and `W/(m^2*K)`; for `°C` and `deg C`; for `t/h` and `t/hr`. */
function normalise(symbol: string): string {
  return symbol
    .replace(/[°º˚]/g, 'deg')
    .replace(/²/g, '2')
    .replace(/³/g, '3')
    .replace(/\bhr\b/gi, 'h')
    .replace(/[\s()·⋅∙•×*^.-]/g, '');
}

const SPELLINGS = new Map(
  Object.entries(SCALES).map(([dimension, scales]) => [
    dimension,
    Object.entries<Scale>(scales).flatMap(([names, scale]) => {
      const spellings = names.split('|');
      return spellings.map((name) => ({ key: normalise(name), symbol: spellings[0] ?? name, scale }));
    }),
  ]),
);

/** The unit with this symbol in the first of the dimensions that has it. */
export function findUnit(
  symbol: string,
  dimensions: readonly Dimension[],
  atmospherePa: number = STANDARD_ATMOSPHERE_PA,
): Unit | undefined {
  const key = normalise(symbol);
  // Case is forgiven, except where it is the difference between milli and mega.
  const isPrefixed = (spelling: string): boolean => /^(m[A-Z]|Mm$)/.test(spelling);
  for (const dimension of dimensions) {
    const spellings = SPELLINGS.get(dimension) ?? [];
    const found =
      spellings.find((each) => each.key === key) ??
      spellings.find(
        (each) => !isPrefixed(key) && !isPrefixed(each.key) && each.key.toLowerCase() === key.toLowerCase(),
      );
    if (!found) continue;
    const { factor, offset } = typeof found.scale === 'number' ? { factor: found.scale, offset: 0 } : found.scale;
    return { symbol: found.symbol, dimension, factor, offset: offset === 'atmosphere' ? atmospherePa : offset };
  }
  return undefined;
}

export function unitSymbols(dimension: Dimension): string[] {
  return Object.keys(SCALES[dimension]).map((names) => names.split('|')[0] ?? names);
}

export const DIMENSIONS = Object.keys(SCALES) as Dimension[];

/** Why `findUnit` found nothing, and what to write instead. */
export function unitProblem(symbol: string, dimensions: readonly Dimension[]): string {
  const plain = symbol.trim().toLowerCase();
  if (dimensions.includes('pressure') && (plain === 'bar' || plain === 'psi')) {
    return `"${symbol}" could be gauge or absolute. Write "${plain}g" or "${plain}a".`;
  }
  const other = findUnit(symbol, DIMENSIONS);
  const what = other ? `is a unit of ${other.dimension}` : 'is not a known unit';
  const shown = dimensions.length > 2 ? 2 : 8;
  const choices = dimensions.flatMap((dimension) => unitSymbols(dimension).slice(0, shown));
  return `"${symbol}" ${what}. Use a unit of ${dimensions.join(' or ')}, such as ${choices.join(', ')}.`;
}

export function toSi(value: number, unit: Unit): number {
  return value * unit.factor + unit.offset;
}

export function fromSi(value: number, unit: Unit): number {
  return (value - unit.offset) / unit.factor;
}

/** Splits `2990 m` into its number and its unit's symbol, which may be empty. */
export function splitQuantity(text: string): { value: number; symbol: string } | undefined {
  const match = /^\s*([+\-−]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*([^\d\s,.].*)?$/is.exec(text);
  const value = Number(match?.[1]?.replace('−', '-'));
  return match && Number.isFinite(value) ? { value, symbol: match[2]?.trim() ?? '' } : undefined;
}
