import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { reasonsBySection } from '../../base/remarks.js';
import type { Imported, SurveyEntry, SurveyResults } from '../../http/types.js';
import { apiPath, sendJson } from '../common/api.js';
import { useAction, useApi, useFormat } from '../common/hooks.js';
import { useLive } from '../common/live.js';
import { href, type ViewProps } from '../common/router.js';
import { useOffers } from '../common/session.js';
import { Dialog } from '../components/controls.js';
import { Card, Empty, Loaded, Notice, Page } from '../components/layout.js';
import { type Column, Table } from '../components/table.js';
import { CameraSurvey } from './surveys/camera.js';
import { Remarks } from './surveys/remarks.js';
import { SectionDetail, SectionTable } from './surveys/results.js';
import { Outcome, TableUpload } from './surveys/upload.js';

function ResultRemarks({ results: { sections, notes, warnings } }: { results: SurveyResults }): VNode {
  return <Remarks notes={[...reasonsBySection(sections), ...notes]} warnings={warnings} />;
}

function SectionPage({ section, survey }: { section: string; survey: string | undefined }): VNode {
  const results = useApi<SurveyResults>(apiPath(['surveys', 'results'], { section, survey }));
  return (
    <Page title={`Survey of ${section}`} actions={<a href={href('surveys')}>All sections</a>}>
      <Loaded from={results}>
        {(data) => (
          <>
            {data.sections[0] ? <SectionDetail result={data.sections[0]} /> : <Empty>It has not been surveyed.</Empty>}
            <ResultRemarks results={data} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function SurveyList({ surveys, onRemoved }: { surveys: SurveyEntry[]; onRemoved(id: string): void }): VNode {
  const format = useFormat();
  const mayChange = useOffers()('engineer');
  const [doomed, setDoomed] = useState<string | null>(null);
  const { busy, error, run } = useAction();
  const remove = async (id: string): Promise<void> => {
    await sendJson(apiPath(['surveys', id]), undefined, 'DELETE');
    setDoomed(null);
    onRemoved(id);
  };
  const columns: Column<SurveyEntry>[] = [
    { title: 'Survey', cell: ({ id }) => id },
    { title: 'Start', minor: true, cell: ({ start }) => format.dateTime(start) },
    { title: 'Sections', numeric: true, cell: ({ sections }) => sections },
    {
      title: '',
      numeric: true,
      cell: ({ id }) =>
        mayChange && (
          <button type="button" aria-label={`Remove ${id}`} onClick={() => setDoomed(id)}>
            Remove
          </button>
        ),
    },
  ];
  if (surveys.length === 0) return <Empty>None yet.</Empty>;
  return (
    <>
      <Table label="Stored surveys" columns={columns} rows={surveys.toReversed()} rowKey={({ id }) => id} />
      {doomed !== null && (
        <Dialog
          title={`Remove ${doomed}?`}
          confirm="Remove"
          busy={busy}
          error={error}
          onSubmit={() => run(() => remove(doomed))}
          onClose={() => setDoomed(null)}
        >
          <p>Its readings leave the live model and the repair list. To get them back, import its table again.</p>
        </Dialog>
      )}
    </>
  );
}

/** `starts` are those of the surveys that have come, changed or gone. */
function RecomputeAdvice({ starts }: { starts: readonly string[] }): VNode | null {
  const [from] = starts.toSorted();
  const lines = useLive().data?.lines ?? [];
  if (from === undefined || !lines.some(({ end }) => end !== null && end > from)) return null;
  return (
    <Notice>To apply this to the stored windows, stop the daemon and run "steamloss recompute --from {from}".</Notice>
  );
}

function Overview(): VNode {
  const mayChange = useOffers()('engineer');
  const [survey, setSurvey] = useState('');
  const [imported, setImported] = useState<{ from: 'table' | 'camera'; outcome: Imported } | null>(null);
  const surveys = useApi<SurveyEntry[]>('/surveys');
  const results = useApi<SurveyResults>(apiPath(['surveys', 'results'], { survey }), { keep: true });
  const ids = surveys.data?.map(({ id }) => id).toReversed() ?? [];
  const [touched, setTouched] = useState<{ ids: string[]; formerStarts: string[] }>({ ids: [], formerStarts: [] });
  const startsOf = (of: readonly string[]): string[] =>
    surveys.data?.filter(({ id }) => of.includes(id)).map(({ start }) => start) ?? [];
  const changed = (now: typeof imported, id = now?.outcome.id): void => {
    if (id !== undefined && now?.outcome.outcome !== 'unchanged')
      setTouched({ ids: [...touched.ids, id], formerStarts: [...touched.formerStarts, ...startsOf([id])] });
    setImported(now);
    setSurvey('');
    surveys.reload();
    results.reload();
  };
  const chooser = (
    <select aria-label="Survey to show" value={survey} onChange={(event) => setSurvey(event.currentTarget.value)}>
      <option value="">Each section's newest</option>
      {ids.map((id) => (
        <option key={id}>{id}</option>
      ))}
    </select>
  );
  return (
    <Page title="Surveys" hint="What an infrared camera saw on each section, and what that says about its insulation.">
      <Card
        title="Sections"
        hint="Losses are in the survey's weather, with their uncertainty at k = 2."
        actions={ids.length > 1 && chooser}
      >
        <Loaded from={results}>
          {(data) => (
            <>
              {data.sections.length === 0 ? (
                <Empty>No section has been surveyed. Upload a table or camera images below.</Empty>
              ) : (
                <SectionTable
                  sections={data.sections}
                  linkOf={(id) => href('surveys', id, ...(survey ? [survey] : []))}
                />
              )}
              <ResultRemarks results={data} />
            </>
          )}
        </Loaded>
      </Card>
      {!mayChange && <Notice>Storing or removing a survey needs the role engineer.</Notice>}
      <CameraSurvey onImported={(outcome) => changed({ from: 'camera', outcome })} />
      {imported?.from === 'camera' && <Outcome imported={imported.outcome} />}
      <RecomputeAdvice starts={[...touched.formerStarts, ...startsOf(touched.ids)]} />
      <div class="columns">
        {mayChange && <TableUpload ids={ids} onImported={(outcome) => changed({ from: 'table', outcome })} />}
        <Card title="Stored surveys">
          {imported?.from === 'table' && <Outcome imported={imported.outcome} />}
          <Loaded from={surveys}>
            {(data) => <SurveyList surveys={data} onRemoved={(id) => changed(null, id)} />}
          </Loaded>
        </Card>
      </div>
    </Page>
  );
}

export function SurveysView({ path: [section, survey] }: ViewProps): VNode {
  return section === undefined ? <Overview /> : <SectionPage section={section} survey={survey} />;
}
