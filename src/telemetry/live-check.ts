/** Reads every connected tag once, and says whether the daemon could use what it finds. */
import { InputError, messageOf } from '../base/errors.js';
import { MINUTE_MS } from '../base/time.js';
import type { Tag } from '../plant/plant.js';
import { type Inspection, missing, type TagReading } from './common/inspector.js';
import { PROTOCOLS } from './protocols.js';

export interface LiveCheck {
  connections: { name: string; type: string; problem: string | null }[];
  readings: (TagReading & { tag: Tag })[];
}

function plausible(tag: Tag, reading: TagReading, isOwnTime: boolean): TagReading {
  const { value, timeMs, quality } = reading;
  if (quality !== 'good' || value === null) return reading;
  if (!tag.totalizer && (value < tag.min || value > tag.max))
    return {
      ...reading,
      quality: 'bad',
      note: `not possible in ${tag.unit.symbol}; check the instrument, "unit", "min" and "max"`,
    };
  if (isOwnTime && (timeMs ?? 0) > Date.now() + 5 * MINUTE_MS)
    return {
      ...reading,
      quality: 'bad',
      note: 'its time lies in the future; check the publisher\'s clock and "timezone"',
    };
  return reading;
}

export async function checkLive(inspection: Inspection): Promise<LiveCheck> {
  const { plant } = inspection;
  const results = await Promise.all(
    Object.entries(plant.connections).map(async ([name, connection]) => {
      const tags = [...plant.tags.values()].filter(({ from }) => from === name);
      const { type } = connection;
      if (tags.length === 0) return [];
      try {
        const found = await (await PROTOCOLS[type].inspector()).read(connection, inspection, tags);
        const readings = tags.map((tag) => ({
          tag,
          ...plausible(tag, found.get(tag.name) ?? missing('no answer'), type === 'mqtt'),
        }));
        return [{ connection: { name, type, problem: null }, readings }];
      } catch (error) {
        if (error instanceof InputError) throw error;
        return [
          {
            connection: { name, type, problem: messageOf(error) },
            readings: tags.map((tag) => ({ tag, ...missing('not connected') })),
          },
        ];
      }
    }),
  );
  return {
    connections: results.flat().map(({ connection }) => connection),
    readings: results.flat().flatMap(({ readings }) => readings),
  };
}
