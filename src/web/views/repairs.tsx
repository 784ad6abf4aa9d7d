import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { sectionList } from '../../base/remarks.js';
import type { RepairList } from '../../http/types.js';
import { apiPath, getBlob, getJson, saveBlob, upload } from '../common/api.js';
import { useAction, useApi, useFormat } from '../common/hooks.js';
import { href, type ViewProps } from '../common/router.js';
import { Field } from '../components/controls.js';
import { Card, Loaded, Notice, Page, Problem } from '../components/layout.js';
import { AllRepairs, WorkList } from './repairs/all-repairs.js';
import { Figures } from './repairs/figures.js';
import { AchievedSavings, Ranking, Sums } from './repairs/ranking.js';
import { Remarks } from './surveys/remarks.js';

/** What the reader tries instead of the plant file's settings. */
interface Trial {
  cost?: string;
  budget?: string;
  weather?: File;
}

function pathOf(parts: string[], { cost, budget, weather }: Trial): string {
  return apiPath(parts, { cost, budget, name: weather?.name });
}

function termsOf({ cost, budget, weather }: Trial): string {
  return [cost && `a cost of ${cost}`, budget && `a budget of ${budget}`, weather && `the weather of ${weather.name}`]
    .filter(Boolean)
    .join(', ');
}

function TrialForm({ busy, onTry }: { busy: boolean; onTry(trial: Trial): void }): VNode {
  const submit = (event: Event): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget as HTMLFormElement);
    const weather = form.get('weather') as File;
    const [cost, budget] = ['cost', 'budget'].map((name) => String(form.get(name)).trim());
    onTry({ cost, budget, weather: weather.size > 0 ? weather : undefined });
  };
  return (
    <Card title="Try other terms" hint="An empty field keeps the plant file's setting. Nothing is stored.">
      <form class="stack" onSubmit={submit}>
        <div class="fields">
          <Field label="Cost of a repair" hint="Such as 120 EUR/m">
            <input name="cost" />
          </Field>
          <Field label="Budget" hint="Such as 250000">
            <input name="budget" />
          </Field>
          <Field label="Weather year" hint="EPW, TMY3 or PVGIS">
            <input type="file" name="weather" />
          </Field>
        </div>
        <div class="row">
          <button type="submit" class="primary" disabled={busy}>
            Recalculate
          </button>
        </div>
      </form>
    </Card>
  );
}

function List({ list }: { list: RepairList }): VNode {
  const format = useFormat();
  const { reason, repairs, sections, repairTotals, budget, repaired } = list;
  return (
    <>
      {reason && (
        <Notice>
          {reason} <a href={href('surveys')}>Go to the surveys.</a>
        </Notice>
      )}
      {(!reason || repairs.length > 0) && (
        <div class="columns">
          {budget && (
            <Sums
              title={`Best for ${format.money(budget.amount, budget.currency)}`}
              hint={sectionList(budget.chosen) || 'No worthwhile repair fits.'}
              totals={budget}
            />
          )}
          <Sums title="All repairs" hint="Every repair that would save heat." totals={repairTotals} />
        </div>
      )}
      {repairs.length > 0 && <AllRepairs list={list} />}
      {sections.length > 0 && <Ranking list={list} />}
      {repaired.length > 0 && <AchievedSavings repaired={repaired} />}
    </>
  );
}

export function RepairsView({ path: [part] }: ViewProps): VNode {
  const stated = useApi<RepairList>('/retrofit');
  const [tried, setTried] = useState<{ trial: Trial; list: RepairList } | null>(null);
  const calculation = useAction();
  const saving = useAction();
  const list = tried?.list ?? stated.data;
  const terms = tried && termsOf(tried.trial);
  const recalculate = async (trial: Trial): Promise<void> => {
    setTried(null);
    const path = pathOf(['retrofit'], trial);
    setTried({
      trial,
      list: await (trial.weather ? upload<RepairList>(path, trial.weather) : getJson<RepairList>(path)),
    });
  };
  const save = async (trial: Trial): Promise<void> =>
    saveBlob(await getBlob(pathOf(['retrofit', 'repairs.xlsx'], trial), trial.weather), 'repairs.xlsx');
  const download = (
    <button type="button" disabled={saving.busy || !list} onClick={() => saving.run(() => save(tried?.trial ?? {}))}>
      Download XLSX
    </button>
  );
  const trial = terms && <Notice>A trial with {terms}.</Notice>;
  if (part === 'work-list') {
    const actions = (
      <span class="row screen-only">
        <a href={href('repairs')}>By payback</a>
        <button type="button" onClick={() => print()}>
          Print
        </button>
      </span>
    );
    const hint =
      "The repairs that are worth doing, from each line's head with the flow. A position is from its section's start.";
    return (
      <Page title="Work list" hint={hint} actions={actions}>
        {trial}
        <Loaded from={stated}>{(data) => <WorkList list={list ?? data} />}</Loaded>
      </Page>
    );
  }
  const actions = (
    <>
      <a href={href('repairs', 'work-list')}>Work list</a>
      {download}
    </>
  );
  return (
    <Page
      title="Repairs"
      hint="Sections, hot spots, bare fittings, traps and leaks, in order of payback."
      actions={actions}
    >
      <Problem error={saving.error} />
      {trial}
      {tried ? <List list={tried.list} /> : <Loaded from={stated}>{(data) => <List list={data} />}</Loaded>}
      <TrialForm busy={calculation.busy} onTry={(trial) => calculation.run(() => recalculate(trial))} />
      <Problem error={calculation.error} />
      {list && !list.reason && <Figures list={list} />}
      {list && list.assumptions.length > 0 && (
        <Card title="What this rests on">
          <Remarks notes={list.assumptions} warnings={list.warnings} />
        </Card>
      )}
    </Page>
  );
}
