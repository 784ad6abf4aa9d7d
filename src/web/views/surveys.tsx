import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { reasonsBySection } from '../../base/remarks.js';
import type { Imported, SurveyEntry, SurveyPlan, SurveyResults } from '../../http/types.js';
import { apiPath } from '../common/api.js';
import { useApi } from '../common/hooks.js';
import { href, type ViewProps } from '../common/router.js';
import { useOffers } from '../common/session.js';
import { Card, Empty, Loaded, Notice, Page } from '../components/layout.js';
import { CameraSurvey } from './surveys/camera.js';
import { PlanTable } from './surveys/plan.js';
import { AlongTheLine, Parts } from './surveys/profile.js';
import { Remarks } from './surveys/remarks.js';
import { SectionDetail, SectionTable } from './surveys/results.js';
import { StoredSurveys } from './surveys/stored.js';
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
            <AlongTheLine profiles={data.profiles} />
            <Parts sections={data.sections} />
            <ResultRemarks results={data} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Overview(): VNode {
  const mayChange = useOffers()('engineer');
  const [survey, setSurvey] = useState('');
  const [imported, setImported] = useState<{ from: 'table' | 'camera'; outcome: Imported } | null>(null);
  const surveys = useApi<SurveyEntry[]>('/surveys');
  const results = useApi<SurveyResults>(apiPath(['surveys', 'results'], { survey }), { keep: true });
  const plan = useApi<SurveyPlan>('/surveys/plan');
  const ids = surveys.data?.map(({ id }) => id).toReversed() ?? [];
  const changed = (now: typeof imported): void => {
    setImported(now);
    setSurvey('');
    surveys.reload();
    results.reload();
    plan.reload();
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
                <Empty>
                  No section has been surveyed. Upload a table or camera images below, or see where to survey at the
                  foot of the page.
                </Empty>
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
      <AlongTheLine profiles={results.data?.profiles ?? []} />
      <Parts sections={results.data?.sections ?? []} />
      {!mayChange && <Notice>Storing or removing a survey needs the role engineer.</Notice>}
      <CameraSurvey onImported={(outcome) => changed({ from: 'camera', outcome })} />
      {imported?.from === 'camera' && <Outcome imported={imported.outcome} />}
      <div class="columns">
        {mayChange && <TableUpload ids={ids} onImported={(outcome) => changed({ from: 'table', outcome })} />}
        <Card title="Stored surveys">
          {imported?.from === 'table' && <Outcome imported={imported.outcome} />}
          <Loaded from={surveys}>
            {(data) => (
              <StoredSurveys
                path={['surveys']}
                surveys={data}
                count={{ title: 'Sections', cell: ({ sections }) => sections }}
                consequence="Its readings leave the live model and the repair list."
                onRemoved={() => changed(null)}
              />
            )}
          </Loaded>
        </Card>
      </div>
      <Card title="Where to survey next">
        <Loaded from={plan}>{(data) => <PlanTable plan={data} />}</Loaded>
      </Card>
    </Page>
  );
}

export function SurveysView({ path: [section, survey] }: ViewProps): VNode {
  return section === undefined ? <Overview /> : <SectionPage section={section} survey={survey} />;
}
