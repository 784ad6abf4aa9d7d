/** The time zone that a table names in a heading or in a title row. */
import { IANAZone } from 'luxon';
import { HOUR_MS } from '../base/time.js';
import { isZone, offsetOf } from './dates.js';
import type { Row } from './row.js';

/**
 * A zone that is beyond doubt, or else words such as CET, which people also write for summer time. Those are certain
 * only for times at which the clocks of `region`, or without one the site's, have one of the `offsetsMs`.
 */
export interface StatedZone {
  zone?: string;
  words?: string;
  offsetsMs?: number[];
  region?: string | undefined;
  /** Local standard time: the site's, without daylight saving. */
  isStandard?: boolean;
}

const NAMED = /\b(?:Africa|America|Asia|Atlantic|Australia|Etc|Europe|Indian|Pacific|US)\/[\w/+-]+/;
const FIXED = /(?:utc|gmt)(?:\s*[+-]\d\d?(?::?\d\d)?)?(?![a-z])/i;
const TITLE = /(?:time[\s_-]?zone|zeitzone|часовой пояс|^\W*tz\b|\btimes (?:are )?in\b)[\s:=]*(.*)/i;

/** Where each abbreviation is at home. */
const REGIONS = Object.entries({
  'Europe/Lisbon': 'wet west',
  'Europe/Berlin': 'cet cest mez mesz',
  'Europe/Athens': 'eet eest',
  'Europe/Moscow': 'msk',
  'America/New_York': 'est edt',
  'America/Chicago': 'cdt',
  'America/Denver': 'mst mdt',
  'America/Los_Angeles': 'pst pdt',
  'Asia/Tokyo': 'jst kst',
  'Australia/Sydney': 'aest aedt',
});
/** These mean different things in different countries, so only the site can tell. */
const SEVERAL_HOURS = new Map(Object.entries({ cst: [-6, 8], ist: [1, 2, 5.5], bst: [1, 6], ast: [-4, 3] }));

function abbreviated(text: string): StatedZone | undefined {
  const regionOf = (word: string): string | undefined =>
    REGIONS.find(([, words]) => words.split(' ').includes(word))?.[0];
  const words = text
    .toLowerCase()
    .split(/\P{L}+/u)
    .filter((word) => regionOf(word) || SEVERAL_HOURS.has(word));
  if (words.length === 0) return undefined;
  const offsetsMs = words.flatMap((word) => SEVERAL_HOURS.get(word)?.map((hours) => hours * HOUR_MS) ?? offsetOf(word));
  return { words: [...new Set(words)].join('/').toUpperCase(), offsetsMs, region: words.map(regionOf).find(Boolean) };
}

/** As in `time (UTC)`, `Date Time, GMT+01:00`, `time [Europe/Sofia]` or `Time (CET)`. */
export function zoneInHeading(text: string): StatedZone | undefined {
  const fixed = FIXED.exec(text)?.[0];
  const zone = NAMED.exec(text)?.[0] ?? (fixed !== undefined && !Number.isNaN(offsetOf(fixed)) ? fixed : undefined);
  if (zone !== undefined) return { zone };
  return /\bLST\b|local standard time/i.test(text) ? { isStandard: true } : abbreviated(text);
}

function zoneIn(words: string): StatedZone | undefined {
  // Windows lists a zone under its offset in winter: "(UTC+01:00) Amsterdam, Berlin".
  const winter = /^\(((?:utc|gmt)[+-][\d:]+)\)\s*\p{L}/iu.exec(words)?.[1];
  if (winter) return { words, offsetsMs: [offsetOf(winter)] };
  if (/^[+-]/.test(words) && !Number.isNaN(offsetOf(words))) return { zone: words };
  if (words.includes('/') && IANAZone.isValidZone(words)) return { zone: words };
  return zoneInHeading(words);
}

/** As in `Time zone: UTC`, in one cell, or in two beside or above each other. */
export function zoneInTitles(titles: readonly Row[]): StatedZone | undefined {
  const said = titles.flatMap(({ cells }, at) =>
    cells.flatMap((cell, index) => {
      const rest = TITLE.exec(cell.slice(0, 300))?.[1];
      const near = rest === '' ? [cells[index + 1], titles[at + 1]?.cells[index]] : [rest];
      return near.flatMap((text) => text?.slice(0, 300) || []);
    }),
  );
  const [words] = said;
  if (words === undefined || /^(local|site|plant|lokal|ortszeit)/i.test(words)) return undefined;
  // In a row of headings, the next cell is another heading.
  return zoneIn(words) ?? said.slice(1, 3).filter(isZone).map(zoneIn)[0] ?? { words, offsetsMs: [] };
}
