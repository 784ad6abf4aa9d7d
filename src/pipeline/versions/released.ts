/** A record from before versions were kept gets today's plant file as its first, except where its results contradict that. */
import { DateTime } from 'luxon';
import { sumOf } from '../../base/statistics.js';
import { HOUR_MS } from '../../base/time.js';
import { balanceOf } from '../../monitor/balance/balance.js';
import type { WindowInputs } from '../../monitor/windows/inputs.js';
import { balanceIntegral } from '../../monitor/windows/inputs.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import { fingerprintOf } from '../../monitor/windows/stream-integral.js';
import { celsius } from '../../physics/constants.js';
import { isInWind } from '../../physics/laying.js';
import { radiantFluxWPerM2 } from '../../physics/radiation.js';
import type { Line, Plant } from '../../plant/plant.js';
import { MonthWindows } from '../../store/month-windows.js';
import type { Seal } from '../../store/plants.js';
import type { Store } from '../../store/store.js';

/** The share by which a stored window may differ from today's file and still be taken as made with it. */
const SAME_WITHIN = 1e-3;

const differ = (a: number | null, b: number | null): boolean =>
  a !== null && b !== null && Math.abs(a - b) > SAME_WITHIN * Math.abs(b) + 1;

/** What a section radiates follows from its size and its stored temperature alone, whichever fit was in use. */
function radiativeW(line: Line, { sections, radiantC }: LineWindow): number | null {
  if (radiantC === null || !line.sections.every(isInWind) || sections.some(({ surfaceC }) => surfaceC === null))
    return null;
  return sumOf(
    [...line.sections.entries()],
    ([at, { jacketDiameterM, lengthM, emissivity }]) =>
      Math.PI *
      jacketDiameterM *
      lengthM *
      radiantFluxWPerM2(emissivity, celsius(sections[at]?.surfaceC ?? 0), celsius(radiantC)),
  );
}

function contradiction(
  plant: Plant,
  line: Line | undefined,
  inputs: WindowInputs,
  stored: LineWindow | undefined,
): 'balance' | 'other' | undefined {
  if (!line || !stored) return stored || line?.tags.some((name) => inputs.tags.has(name)) ? 'other' : undefined;
  if (stored.measuredW !== null && inputs.balances.get(line.id)?.fingerprint !== fingerprintOf(plant, line)) {
    const { streams } = line.streams.length > 0 ? balanceIntegral(plant, line, inputs) : { streams: [] };
    if (streams.length === 0 || differ(balanceOf(plant, line, streams).measuredW, stored.measuredW)) return 'balance';
  }
  const ids = ({ sections }: { sections: readonly { id: string }[] }): string => sections.map(({ id }) => id).join();
  return ids(line) !== ids(stored) || differ(radiativeW(line, stored), stored.radiativeW) ? 'other' : undefined;
}

/** It looks at a window every hour, from the end backwards, and then for the very last that contradicts. */
export function sealsFor(plant: Plant, store: Store): Seal[] {
  const extent = store.inputs.extent() ?? { startMs: 0, endMs: 0 };
  const lines = new Map(plant.lines.map((line) => [line.id, line]));
  const seals = new Map<string, Seal>();
  const open = new Set([...lines.keys(), ...new MonthWindows(store.db).lines()]);
  const found = (id: string, inputs: WindowInputs): ReturnType<typeof contradiction> =>
    contradiction(plant, lines.get(id), inputs, store.windows.get(id, inputs.startMs));
  const before = (timeMs: number): number | undefined => store.inputs.spanUpTo(timeMs - 1)?.startMs;
  for (
    let laterMs = extent.endMs, startMs = before(laterMs), count = 0;
    startMs !== undefined && open.size > 0;
    count++
  ) {
    const inputs = store.inputs.at(startMs) as WindowInputs;
    for (const id of open) {
      const how = found(id, inputs);
      if (!how) continue;
      const untilMs =
        [...store.inputs.between({ startMs, endMs: laterMs })].findLast((each) => found(id, each))?.endMs ??
        inputs.endMs;
      seals.set(id, { line: id, untilMs: seals.get(id)?.untilMs ?? untilMs, learns: how !== 'balance' });
      if (how === 'balance' || !lines.has(id)) open.delete(id);
    }
    // The last windows are often only held values, so they are looked at one by one.
    [laterMs, startMs] = [startMs, before(count < 5 ? startMs : startMs - 6 * HOUR_MS)];
  }
  return [...seals.values()];
}

export function sealNote(plant: Plant, { line, untilMs }: Seal): string {
  const until = DateTime.fromMillis(untilMs, { zone: plant.site.timezone }).toFormat('yyyy-MM-dd HH:mm');
  return (
    `The record's results for ${line} before ${until} were made with another plant file than this one. They are left as they are, and late data doesn't change them. ` +
    'If this file was true then, run "steamloss recompute --from" with that date.'
  );
}
