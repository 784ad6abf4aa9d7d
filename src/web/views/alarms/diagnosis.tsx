import type { VNode } from 'preact';
import type { ListedAlarm } from '../../../http/types.js';
import { useFormat } from '../../common/hooks.js';
import { href } from '../../common/router.js';
import { Card } from '../../components/layout.js';
import { type Explanation, explanationName } from '../../components/words.js';

function checkOf({ what, tag, section }: Explanation, line: string | null): VNode {
  const named = tag !== null && <a href={href('tags', tag)}>{tag}</a>;
  switch (what) {
    case 'leak':
      return (
        <>
          Walk {section ?? line} for plumes, open drains and relief valves that pass, and test its{' '}
          <a href={href('traps')}>traps</a>. Ask whether a user without a meter has started.
        </>
      );
    case 'meter':
      return (
        <>Check meter {named}: its zero, its impulse lines, and whether its range or its compensation was changed.</>
      );
    case 'thermometer':
      return <>Compare thermometer {named} with a second one, and check that it is properly in place.</>;
    case 'insulation':
      return (
        <>Look over {section ?? line} for wet, damaged or missing insulation, best with an infrared camera at night.</>
      );
  }
}

/** What the alarm probably is, what else it could be, and the checks in that order. */
export function Diagnosis({ alarm: { diagnosis, line } }: { alarm: ListedAlarm }): VNode | null {
  const format = useFormat();
  if (!diagnosis) return null;
  const { what, others, at } = diagnosis;
  const all = what === 'undecided' ? others : [{ ...diagnosis, what }, ...others];
  // Nothing here is certain enough for 100 %.
  const chance = ({ probability }: Explanation): string => format.percent(Math.min(probability, 0.99));
  const hint =
    what === 'undecided'
      ? 'Not decided yet. A leak and a meter part as the loads move, which can take days.'
      : `Reached ${format.dateTime(at)}. ${others.length > 0 ? 'Below it, what else it could be.' : 'Nothing else is likely.'}`;
  return (
    <div class="columns">
      <Card title="Diagnosis" hint={hint}>
        <dl class="bars">
          {all.map((each, index) => (
            <div key={explanationName(each)} class={index === 0 && what !== 'undecided' ? 'chosen' : undefined}>
              <dt class="anywhere">{explanationName(each)}</dt>
              <dd class="track" aria-hidden="true">
                <span style={{ width: `${100 * each.probability}%` }} />
              </dd>
              <dd class="numeric nowrap">{chance(each)}</dd>
            </div>
          ))}
        </dl>
      </Card>
      <Card title="What to check first">
        <ol class="steps">
          {all.map((each) => (
            <li key={explanationName(each)}>{checkOf(each, line)}</li>
          ))}
        </ol>
      </Card>
    </div>
  );
}
