import type { VNode } from 'preact';
import { showsStoredHeat } from '../../../base/conventions.js';
import type { WindowRecord } from '../../../http/types.js';
import { useFormat } from '../../common/hooks.js';
import { href } from '../../common/router.js';
import { Card } from '../../components/layout.js';
import type { SiteLine } from '../../components/line-parts.js';

interface Part {
  name: string;
  note?: string;
  watts: number | null;
  uncertaintyW?: number | null;
  /** Where its bar starts, in a waterfall. */
  fromW?: number;
  /** A sum of the parts above it, or a figure to compare that sum with. */
  role?: 'sum' | 'reference';
}

/** Bars on a common scale. A negative part points the other way. */
function Bars({ parts }: { parts: readonly Part[] }): VNode {
  const format = useFormat();
  // All are rounded alike, to the best known of them, so that they add up.
  const errorsW = parts.flatMap(({ uncertaintyW }) => uncertaintyW || []);
  const rounded = (watts: number | null): string =>
    format.known('power', watts, errorsW.length > 0 ? Math.min(...errorsW) : null).value;
  const ends = parts.map(({ watts, fromW = 0 }) => fromW + (watts ?? 0));
  const low = Math.min(0, ...ends);
  const range = Math.max(0, ...ends) - low || 1;
  const percent = (watts: number): string => `${(100 * watts) / range}%`;
  return (
    <dl class="bars">
      {parts.map(({ name, note, watts, uncertaintyW, fromW, role }) => (
        <div key={name} class={role}>
          <dt>
            {name} {note && <small class="under">{note}</small>}
          </dt>
          <dd class="track" aria-hidden="true">
            {watts !== null && (
              <span
                style={{
                  marginLeft: percent((fromW ?? 0) + Math.min(watts, 0) - low),
                  width: percent(Math.abs(watts)),
                }}
              />
            )}
          </dd>
          <dd class="numeric nowrap">
            {fromW !== undefined && (watts ?? 0) > 0 && /[1-9]/.test(rounded(watts)) && '+'}
            {rounded(watts)} {watts !== null && format.unit('power')}{' '}
            {uncertaintyW != null && <small>± {rounded(uncertaintyW)}</small>}
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** A waterfall from the meters' balance, through the loss, to the surface model. */
export function AccountBreakdown({ window }: { window: WindowRecord }): VNode | null {
  const { account, measuredW, reconciledW, modelW } = window;
  if (!account || reconciledW === null) return null;
  const parts: Part[] = [];
  let levelW = 0;
  const level = (name: string, note: string, watts: number, uncertaintyW?: number | null): void => {
    parts.push({ name, note, watts, uncertaintyW, role: 'sum' });
    levelW = watts;
  };
  const less = (name: string, note: string, watts: number | null): void => {
    if (!watts) return;
    parts.push({ name, note, watts: -watts, fromW: levelW });
    levelW -= watts;
  };
  if (measuredW !== null) {
    level('Measured', 'heat in less heat out', measuredW, window.measuredUncertaintyW);
    less('Meter error', "the instruments' bias and noise", account.meterErrorW);
    less('Stored', 'warming or cooling the pipe', account.storedW);
    less('Condensate', 'heat in the drained water', account.condensateW);
    less('Unmetered', 'users without a meter, such as tracing', account.unmeteredW);
  }
  level('Loss', 'wall and leak', reconciledW, window.reconciledUncertaintyW);
  less('Leak', 'what escapes, failed traps included', account.leakW);
  level('Wall', 'through jackets and supports', account.wallW);
  if (modelW !== null) {
    less(
      account.wallW < modelW ? 'Below the model' : 'Beyond the model',
      'what the balance says of the wall',
      account.wallW - modelW,
    );
    level('Modelled', 'what the surfaces give off', modelW, window.modelUncertaintyW);
  }
  return (
    <Card
      title="From the balance to the loss"
      hint="The meters' balance holds more than the loss. Each step takes one part out."
    >
      <Bars parts={parts} />
    </Card>
  );
}

export function BalanceBreakdown({
  window,
  meterOffsetShare,
}: {
  window: WindowRecord;
  meterOffsetShare: number | null;
}): VNode {
  const format = useFormat();
  const { measuredW, wallW, imbalanceW, imbalanceKgPerS, storedW, expectedW } = window;
  const stores =
    storedW !== null && showsStoredHeat({ startMs: Date.parse(window.start), endMs: Date.parse(window.end) });
  const split: Part[] = [
    {
      name: 'Through the wall',
      note: stores ? `with ${format.text('power', storedW)} stored in the steel` : undefined,
      watts: wallW,
      uncertaintyW: window.wallUncertaintyW,
    },
    {
      name: 'Missing mass',
      note: `${format.text('flow', imbalanceKgPerS)}: leaks, traps or meters`,
      watts: imbalanceW,
    },
  ];
  const parts: Part[] = [
    ...(wallW === null ? [] : split),
    { name: 'Measured', watts: measuredW, uncertaintyW: window.measuredUncertaintyW, role: 'sum' },
    {
      name: 'Expected',
      note: expectedW === null ? 'not known for this window' : 'on a healthy line with these meters',
      watts: expectedW,
      role: 'reference',
    },
  ];
  return (
    <Card title="Measured loss" hint="The heat that goes in, less the heat that comes out.">
      <Bars parts={parts} />
      {measuredW !== null && wallW === null && (
        <p class="hint">
          Without a mass flow for every stream, the loss can't be split into wall loss and missing mass.
        </p>
      )}
      {meterOffsetShare !== null && (
        <p class="hint">
          As a rule, these meters show {format.percent(Math.abs(meterOffsetShare), 2)}{' '}
          {meterOffsetShare < 0 ? 'more' : 'less'} coming out than going in.
        </p>
      )}
    </Card>
  );
}

export function ModelBreakdown({ window, line }: { window: WindowRecord; line: SiteLine }): VNode {
  const format = useFormat();
  const share = (watts: number | null): string | undefined =>
    watts !== null && window.modelW ? `${format.percent(watts / window.modelW)} of the loss` : undefined;
  const part = (name: string, watts: number | null): Part => ({ name, note: share(watts), watts });
  // The record counts what the ground takes as convective.
  const inAir = line.sections.some(({ underground }) => !underground);
  const inGround = line.sections.some(({ underground }) => underground);
  const carried = inGround ? `${inAir ? 'Convection, and conduction' : 'Conduction'} into the ground` : 'Convection';
  const parts: Part[] = [
    part(carried, window.convectiveW),
    part('Radiation', window.radiativeW),
    part('Supports and fittings', window.supportsW),
    { name: 'Modelled', watts: window.modelW, uncertaintyW: window.modelUncertaintyW, role: 'sum' },
    { name: 'Baseline', note: 'with the accepted insulation', watts: window.baselineW, role: 'reference' },
  ];
  const weather = `air at ${format.text('temperature', window.airC)} and a wind of ${format.text('speed', window.windMPerS, 1)}`;
  return (
    <Card title="Modelled loss" hint={`What the surfaces give off${window.airC === null ? '' : `, in ${weather}`}.`}>
      <Bars parts={parts} />
      {inAir && (
        <p class="hint">
          Convection follows{' '}
          <a href={href('calibration', line.id)}>
            {window.fit ? 'a fit to this site' : "the plant file's correlation"}
          </a>
          .
        </p>
      )}
    </Card>
  );
}
