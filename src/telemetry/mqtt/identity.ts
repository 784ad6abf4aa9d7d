/** How gateways say which instrument a value belongs to, and when it was measured. */
import type { EntryId, PathStep } from '../../plant/schema/field-path.js';
import { numberFrom } from '../common/numbers.js';
import { isObject, oncePerObject, type Spot } from './finder.js';
import { isQualityKey } from './quality.js';
import { TIME_KEY, timeKeyOf } from './timestamps.js';

export const VALUE_KEY = /^(v|val|value|pv)$/i;
export const UNIT_KEY = /^(u|units?|uom|eng_?units?)$/i;

/** `mdHashVer` is Siemens's: its ids mean other tags after a new configuration, and this changes with them. */
const ID_KEY = /^(id|name|tag(name|id|path)?|(node|sensor|device)id|dev_?eui|mac|serial|EndpointUrl|mdHashVer)$/i;
const ID_ENDING = /[a-z](Id|ID|Name)$|[_-](id|name)$/;
/** These are ids when they hold text, or stand beside a plain `value`. Otherwise they may be measurements. */
const MAYBE_ID_KEY =
  /^(sensor|device|channel|key|path|point|metric|measurement|variable|parameter|address|alias|label)$/i;
const OF_THE_MESSAGE =
  /^(message|msg|uplink|deduplication|correlation|request|event|packet|batch|trace|session|display|dataSetClass)/i;
/** Objects that describe their parent. All of Telegraf's `tags` do. */
export const DESCRIPTION_KEY = /^(tags|labels|meta(data)?|header|info|deviceInfo|end_device_ids)$/;
const OWNER_KEY = /^(tag|device|sensor|source|asset|node)$/i;
/** Tasmota numbers these probes in the order of their addresses, so one that drops out renames the others. */
const NUMBERED_PROBE = /^DS18\w+(-\d+)?$/;

function ownIds(entry: Record<string, unknown>, takesAll: boolean): EntryId[] {
  const hasValue = Object.keys(entry).some((key) => VALUE_KEY.test(key));
  return Object.entries(entry).flatMap(([key, id]) => {
    if (typeof id !== 'string' && !Number.isSafeInteger(id)) return [];
    if (OF_THE_MESSAGE.test(key) || TIME_KEY.test(key) || isQualityKey(key)) return [];
    const isId =
      takesAll ||
      ID_KEY.test(key) ||
      ID_ENDING.test(key) ||
      (MAYBE_ID_KEY.test(key) && (hasValue || numberFrom(id) === undefined));
    return isId ? [{ keys: [key], id: id as EntryId['id'] }] : [];
  });
}

const allIds = oncePerObject((entry): EntryId[] => {
  const described = Object.entries(entry).flatMap(([key, inner]) => {
    if (!isObject(inner)) return [];
    const ids =
      DESCRIPTION_KEY.test(key) || OWNER_KEY.test(key) ? ownIds(inner, key === 'tags' || key === 'labels') : [];
    const lasting = key === 'deviceInfo' ? ids.filter(({ keys }) => keys[0] === 'devEui') : ids;
    return lasting.map(({ keys, id }) => ({ keys: [key, ...keys], id }));
  });
  return [...ownIds(entry, false), ...described];
});

/** What tells this object from others like it. */
export const idsOf = (entry: unknown): EntryId[] => (isObject(entry) ? allIds(entry) : []);

/** In a list of plain values, any text is more likely a name than not. */
function entryIds(entry: unknown): EntryId[] {
  const ids = idsOf(entry);
  if (ids.length > 0 || !isObject(entry) || !Object.keys(entry).some((key) => VALUE_KEY.test(key))) return ids;
  return ownIds(entry, true).filter(
    ({ keys: [key = ''], id }) => numberFrom(id) === undefined && !VALUE_KEY.test(key) && !UNIT_KEY.test(key),
  );
}

function saysWhatOrWhen(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (isObject(value) && (timeKeyOf(value) !== undefined || idsOf(value).length > 0)) return true;
  return Object.values(value).some(saysWhatOrWhen);
}

/** The steps that find this place from its parent in any message, whatever its position there. */
export function lastingSteps({ value, key, parent }: Spot, topic: string): PathStep[] {
  const byKey: PathStep[] = key === undefined ? [] : [{ type: 'key', key: String(key) }];
  const isEntry = Array.isArray(parent?.value) && key !== undefined;
  if (isEntry || NUMBERED_PROBE.test(String(key))) {
    const ids = entryIds(value);
    if (ids.length > 0) return [{ type: 'ids', ids }];
    return isEntry && saysWhatOrWhen(value) ? [{ type: 'every' }] : byKey;
  }
  const known = [String(key), ...topic.split('/')];
  const ids = OWNER_KEY.test(String(key)) ? [] : idsOf(value).filter(({ id }) => !known.includes(String(id)));
  return ids.length > 0 ? [...byKey, { type: 'ids', ids }] : byKey;
}

/** The same from the top of the payload. */
export function lastingPath(spot: Spot, topic: string): PathStep[] {
  if (spot.parent && spot.key === undefined) return lastingPath(spot.parent, topic);
  return [...(spot.parent ? lastingPath(spot.parent, topic) : []), ...lastingSteps(spot, topic)];
}
