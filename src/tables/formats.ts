/** Makers whose files need more than the general rules. The next one is one more entry. */
import { HOUR_MS, MINUTE_MS } from '../base/time.js';
import { type Format, MISSING } from './format.js';
import type { Row } from './row.js';
import type { StatedZone } from './stated-zone.js';

const UTC = (): StatedZone => ({ zone: 'UTC' });
const numberIn = (cell: string | undefined): number => (cell ? Number(cell.replace(',', '.')) : Number.NaN);

/** A zone that keeps one offset all year. */
function fixed(hours: number): StatedZone {
  if (!(Math.abs(hours) <= 14)) return { words: 'a zone that is not given', offsetsMs: [] };
  const minutes = Math.round(60 * Math.abs(hours));
  const rest = minutes % 60 === 0 ? '' : `:${String(minutes % 60).padStart(2, '0')}`;
  return { zone: minutes === 0 ? 'UTC' : `UTC${hours < 0 ? '-' : '+'}${Math.floor(minutes / 60)}${rest}` };
}

/** The number under a heading of the block above the table. */
function under(head: readonly Row[], heading: string): number {
  const at = head.findIndex(({ cells }) => cells.includes(heading));
  return numberIn(head[at + 1]?.cells[head[at]?.cells.indexOf(heading) ?? -1]);
}

function allIn(unit: string, names: string): Record<string, string> {
  return Object.fromEntries(names.split(',').map((name) => [name, unit]));
}

const EPW_HEADINGS = [
  'Year,Month,Day,Hour,Minute,Data Source,Dry Bulb Temperature,Dew Point Temperature,Relative Humidity,Station Pressure',
  'Extraterrestrial Horizontal Radiation,Extraterrestrial Direct Normal Radiation,Horizontal Infrared Radiation',
  'Global Horizontal Radiation,Direct Normal Radiation,Diffuse Horizontal Radiation,Global Horizontal Illuminance',
  'Direct Normal Illuminance,Diffuse Horizontal Illuminance,Zenith Luminance,Wind Direction,Wind Speed',
]
  .join(',')
  .split(',');
/** By column: this value or more stands for none. */
const EPW_MISSING: Record<number, number> = { 6: 99.9, 7: 99.9, 8: 999, 9: 999_999, 20: 999, 21: 999 };

/** Hour 1 runs up to 01:00, so minute 30 of it is 00:30, and minute 60 or 0 is its end. */
function epwRow(written: string[]): string[] {
  const cells = written
    .slice(0, EPW_HEADINGS.length)
    .map((cell, index) => (numberIn(cell) >= (EPW_MISSING[index] ?? Number.NaN) ? MISSING : cell));
  const [hour, minute] = [numberIn(cells[3]), numberIn(cells[4])];
  if (hour > 0) cells.splice(3, 2, ...(minute > 0 && minute < 60 ? [hour - 1, minute] : [hour, 0]).map(String));
  return cells;
}

/** NOAA packs a value and its quality into one cell, and the wind's two into one as well. */
function isdCells(cell: string): string[] {
  const checked = (value: string, quality: string): string =>
    /[2367]/.test(quality) || /^\+?9+$/.test(value) ? MISSING : value;
  const [first = '', second = '', , speed = '', quality = ''] = cell.split(',');
  if (cell === 'WND') return ['WND direction', 'WND speed'];
  if (/^\d{3},\w,\w,\d{4},\w$/.test(cell)) return [checked(first, second), checked(speed, quality)];
  return [/^[+-]\d{4},\w$/.test(cell) ? checked(first, second) : cell];
}

const MIDC_HOURS: Record<string, number> = { EST: -5, CST: -6, MST: -7, PST: -8, AKST: -9, HST: -10 };
const MIDC = /(?:^|,)(?:DOY|DATE \(MM\/DD\/YYYY\)),((?:[ECMPH]|AK)ST)(?:,|$)/im;

export const FORMATS: readonly Format[] = [
  {
    name: 'EPW',
    marks: /^LOCATION,.*\nDATA PERIODS/is,
    headings: { after: /^DATA PERIODS/i, names: EPW_HEADINGS },
    units: {
      ...allIn('°C', 'Dry Bulb Temperature,Dew Point Temperature'),
      ...{ 'Relative Humidity': '%', 'Station Pressure': 'Pa', 'Wind Direction': 'deg', 'Wind Speed': 'm/s' },
    },
    mend: epwRow,
    zone: (_, head) => fixed(numberIn(head[0]?.cells[8])),
    weather: { air: 'Dry Bulb Temperature', wind: 'Wind Speed', direction: 'Wind Direction' },
  },
  {
    name: 'TMY3',
    marks: /^Date \(MM\/DD\/YYYY\),Time \(HH:MM\),.*Dry-bulb/im,
    missing: /^-9900([.,]0+)?$/,
    zone: (_, head) => fixed(numberIn(head.find(({ cells }) => /^\d+$/.test(cells[0] ?? ''))?.cells[3])),
    weather: { air: 'Dry-bulb', wind: 'Wspd', direction: 'Wdir' },
  },
  {
    name: 'NSRDB',
    marks: /^Source,Location ID,.*Time Zone/m,
    units: {
      ...allIn('°C', 'Temperature,Dew Point'),
      ...{ 'Relative Humidity': '%', Pressure: 'hPa', 'Wind Direction': 'deg', 'Wind Speed': 'm/s' },
    },
    missing: /^-9999([.,]0+)?$/,
    zone: (_, head) => fixed(under(head, 'Time Zone')),
    weather: { air: 'Temperature', wind: 'Wind Speed', direction: 'Wind Direction' },
  },
  {
    name: 'PVGIS',
    marks: /^time(\(UTC\))?,.*T2m,.*WS10m.*\n\d{8}:|^time\(UTC\),.*T2m/m,
    ends: /^(T2m|P|Gb?\(i\)): /,
    units: { T2m: '°C', RH: '%', WS10m: 'm/s', WD10m: 'deg', SP: 'Pa' },
    zone: UTC,
    weather: { air: 'T2m', wind: 'WS10m', direction: 'WD10m' },
  },
  {
    name: 'NASA POWER',
    marks: /^-BEGIN HEADER-/m,
    units: { ...allIn('m/s', 'WS2M,WS10M,WS50M'), ...allIn('deg', 'WD2M,WD10M,WD50M'), T2M: '°C', PS: 'kPa' },
    missing: /^-999([.,]0+)?$/,
    // Its local solar time is that of the nearest multiple of 15°.
    zone: (top) =>
      / in UTC/.test(top) ? UTC() : fixed(Math.round(numberIn(/Longitude\s+(-?[\d.]+)/i.exec(top)?.[1]) / 15)),
  },
  {
    name: 'Open-Meteo',
    marks: /^(location_id,)?latitude,longitude,elevation,utc_offset_seconds/m,
    zone: (_, head) => fixed(under(head, 'utc_offset_seconds') / 3600),
  },
  {
    name: 'DWD',
    marks: /(^|,)MESS[_ ]?DATUM(,|$)(?=.*STATIONS[_ ]?ID)|STATIONS[_ ]?ID,(.*,)?MESS[_ ]?DATUM\b/im,
    units: { ...allIn('°C', 'TT_TU,TT_10,TT'), ...allIn('m/s', 'F,FF,FF_10'), ...allIn('deg', 'D,DD,DD_10') },
    missing: /^-999([.,]0+)?$/,
    zone: UTC,
  },
  { name: 'MeteoSwiss', marks: /^station_abbr,reference_timestamp\b/im, zone: UTC },
  {
    name: 'KNMI',
    marks: /^#? ?STN,YYYYMMDD,HH?,/m,
    units: {
      ...allIn('0.1 °C', 'T,TD,T10N'),
      ...allIn('0.1 m/s', 'FH,FF,FX'),
      DD: 'deg',
      P: '0.1 hPa',
      RH: '0.1 mm/h',
    },
    mend: (cells) => (/^#? ?STN$/.test(cells[0] ?? '') ? cells.with(2, 'HH') : cells),
    hoursEnd: true,
    zone: UTC,
  },
  {
    name: 'NDBC',
    marks: /^#?YY(YY)?,MM,DD,hh,(mm,)?WD(IR)?,WSPD/m,
    units: { WDIR: 'deg', WSPD: 'm/s', ATMP: '°C' },
    zone: UTC,
  },
  {
    name: 'NREL MIDC',
    marks: MIDC,
    missing: /^-(7999|99999)([.,]0+)?$/,
    zone: (top) => fixed(MIDC_HOURS[MIDC.exec(top)?.[1]?.toUpperCase() ?? ''] ?? Number.NaN),
  },
  {
    name: 'Iowa Environmental Mesonet',
    marks: /^station,valid,.*\b(tmpf|tmpc|sknt|drct)\b/m,
    units: { tmpf: '°F', dwpf: '°F', tmpc: '°C', sknt: 'kn', sped: 'mph', drct: 'deg' },
    zone: UTC,
  },
  {
    name: 'NOAA ISD',
    marks: /^STATION,DATE,.*\b(WND|TMP)\b/m,
    units: { ...allIn('0.1 °C', 'TMP,DEW'), 'WND direction': 'deg', 'WND speed': '0.1 m/s' },
    mend: (cells) => cells.flatMap(isdCells),
    zone: UTC,
  },
  // Stations overseas, from 97 on, keep local time.
  { name: 'Météo-France', marks: /^NUM_POSTE,.*AAAAMMJJHH.*\n(?!9[78]\d{6},)/m, zone: UTC },
  { name: 'Campbell TOA5', marks: /^TOA5\b/i, rowsBelowUnits: 1 },
  {
    name: 'Yokogawa recorder',
    marks: /^YREC$/m,
    // The maker spells it both ways.
    ends: /^M[ae]ssage Data/,
    missing: /^-?(9{5}|9{9})$/,
    zone(top) {
      const minutes = /^Time Zone,([+-]?\d+)$/m.exec(top)?.[1];
      if (minutes === undefined) return undefined;
      const winterMs = Number(minutes) * MINUTE_MS;
      const stated = fixed(winterMs / HOUR_MS);
      if (!/^DST,On/im.test(top)) return stated;
      return { words: `${stated.zone} with daylight saving`, offsetsMs: [winterMs, winterMs + HOUR_MS] };
    },
  },
];
