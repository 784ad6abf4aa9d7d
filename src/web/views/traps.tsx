import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { CHECK_TITLES, checkText, type FlowWriter, leaksText } from '../../base/leak-words.js';
import { sectionList } from '../../base/remarks.js';
import type { LineLeaks, RepairCheck, TrapResults, TrapSurveyEntry, TrapsImported } from '../../http/types.js';
import { apiPath, type Query, upload } from '../common/api.js';
import type { Format } from '../common/format.js';
import { rough } from '../common/format.js';
import { useApi, useFormat } from '../common/hooks.js';
import { href, type ViewProps } from '../common/router.js';
import { useOffers } from '../common/session.js';
import { Field } from '../components/controls.js';
import { Badge, Card, Loaded, Notice, Page } from '../components/layout.js';
import { StoredSurveys } from './surveys/stored.js';
import { ImportNotice, TableForm } from './surveys/upload.js';
import { Items } from './traps/items.js';

/** The estimate of a line's leak moves by the hour. */
const REFRESH_MS = 300_000;

const writerOf = (format: Format): FlowWriter => ({
  unit: format.unit('flow'),
  figure: (kgPerS) => format.value('flow', kgPerS),
});

/** With more lines, those that have nothing to tell share one sentence. */
const FEW_LINES = 6;

function Lines({ lines }: { lines: readonly LineLeaks[] }): VNode {
  const writer = writerOf(useFormat());
  const shown =
    lines.length > FEW_LINES ? lines.filter(({ items, verdict }) => items > 0 || verdict === 'partly') : lines;
  return (
    <Card
      title="Missing steam"
      hint="What each line's meters miss now, at 95 %, against the failed items that are still open."
    >
      <dl class="sentences">
        {shown.map((leaks) => (
          <div key={leaks.line}>
            <dt>
              <a href={href('lines', leaks.line)}>{leaks.line}</a>
            </dt>
            <dd>{leaksText(leaks, writer)}</dd>
          </div>
        ))}
      </dl>
      {shown.length < lines.length && (
        <p class="hint">
          On {lines.length - shown.length} lines without a survey, the meters can't tell the missing steam from nothing.
        </p>
      )}
    </Card>
  );
}

function Checks({ repairs }: { repairs: readonly RepairCheck[] }): VNode {
  const format = useFormat();
  return (
    <Card title="Since the repair" hint="The line's missing steam in the week after, against the week before.">
      <dl class="sentences">
        {repairs
          .toSorted((a, b) => b.repairedAt.localeCompare(a.repairedAt))
          .map((check) => (
            <div key={`${check.line} ${check.repairedAt}`}>
              <dt>
                <Badge tone={check.verdict === 'not-seen' ? 'warning' : 'plain'}>{CHECK_TITLES[check.verdict]}</Badge>
              </dt>
              <dd>
                {check.line}, {format.date(check.repairedAt)}: {sectionList(check.items)}.{' '}
                {checkText(check, writerOf(format))}
                {check.achievedMoneyPerYear !== null &&
                  ` That saves ${format.money(rough(check.achievedMoneyPerYear), check.currency)} a year.`}
              </dd>
            </div>
          ))}
      </dl>
    </Card>
  );
}

function Upload({ ids, onImported }: { ids: readonly string[]; onImported(imported: TrapsImported): void }): VNode {
  const send = async (table: File, options: Query, form: FormData): Promise<void> => {
    const query = { ...options, name: table.name, date: String(form.get('date')) };
    onImported(await upload(apiPath(['traps', 'surveys'], query), table));
  };
  return (
    <TableForm
      title="Upload a survey"
      hint="A row for each trap or leak: id, line or section, state (such as OK, BT or LK), and orifice [mm] or plume [m]. Position, service and pressure [barg] help; a missing pressure comes from the record."
      ids={ids}
      replacing="A table of the same name and day replaces the stored one."
      send={send}
    >
      <Field label="Date of the survey" hint="Only if the table has no column of dates">
        <input type="date" name="date" />
      </Field>
    </TableForm>
  );
}

export function TrapsView(_props: ViewProps): VNode {
  const mayChange = useOffers()('engineer');
  const results = useApi<TrapResults>('/traps', { everyMs: REFRESH_MS });
  const surveys = useApi<TrapSurveyEntry[]>('/traps/surveys');
  const [imported, setImported] = useState<TrapsImported | null>(null);
  const changed = (now: TrapsImported | null): void => {
    setImported(now);
    surveys.reload();
    results.reload();
  };
  return (
    <Page
      title="Traps and leaks"
      hint="What a survey found, set against the steam that each line misses."
      actions={<a href={href('repairs', 'work-list')}>Work list</a>}
    >
      <Loaded from={results}>
        {(data) => (
          <>
            {data.lines.length > 0 && <Lines lines={data.lines} />}
            {data.repairs.length > 0 && <Checks repairs={data.repairs} />}
            <Items results={data} onChanged={results.reload} />
          </>
        )}
      </Loaded>
      {!mayChange && <Notice>Storing or removing a survey needs the role engineer.</Notice>}
      <div class="columns">
        {mayChange && <Upload ids={surveys.data?.map(({ id }) => id).toReversed() ?? []} onImported={changed} />}
        <Card title="Stored surveys">
          {imported && (
            <ImportNotice
              {...imported}
              counts={`items: ${imported.items}, failed: ${imported.failed}`}
              refused={imported.refused.map(({ item, ...rest }) => ({ ...rest, section: item }))}
            />
          )}
          <Loaded from={surveys}>
            {(data) => (
              <StoredSurveys
                path={['traps', 'surveys']}
                surveys={data}
                count={{ title: 'Items', cell: ({ items }) => items }}
                consequence="Its traps and leaks leave this page and the repair list."
                onRemoved={() => changed(null)}
              />
            )}
          </Loaded>
        </Card>
      </div>
    </Page>
  );
}
