import type { ComponentType, VNode } from 'preact';
import type { SiteReply } from '../http/routes/site.js';
import { Choice } from './components/controls.js';
import { Badge, Empty, Loaded, Page } from './components/layout.js';
import { TokenDialog } from './components/token-dialog.js';
import { SiteContext, useApi } from './hooks.js';
import { href, route, type ViewProps } from './router.js';
import { unitSystem } from './settings.js';
import { useShared } from './shared-value.js';
import { CalculatorsView } from './views/calculators.js';
import { RepairsView } from './views/repairs.js';
import { ReportsView } from './views/reports.js';
import { SurveysView } from './views/surveys.js';

const VIEWS: readonly { name: string; title: string; View: ComponentType<ViewProps> }[] = [
  { name: 'reports', title: 'Reports', View: ReportsView },
  { name: 'surveys', title: 'Surveys', View: SurveysView },
  { name: 'repairs', title: 'Repairs', View: RepairsView },
  { name: 'calculators', title: 'Calculators', View: CalculatorsView },
];

function NoSuchView(): VNode {
  return (
    <Page title="Not found">
      <Empty>There is no such page.</Empty>
    </Page>
  );
}

function Shell({ site }: { site: SiteReply }): VNode {
  const [current = '', ...path] = useShared(route);
  const View = VIEWS.find(({ name }) => name === current)?.View ?? NoSuchView;
  return (
    <SiteContext.Provider value={site}>
      <header class="bar">
        <div class="site">
          <strong>{site.name}</strong> {site.simulated && <Badge>Simulated data</Badge>}
        </div>
        <nav aria-label="Views">
          {VIEWS.map(({ name, title }) => (
            <a key={name} href={href(name)} aria-current={name === current ? 'page' : undefined}>
              {title}
            </a>
          ))}
        </nav>
        <Choice
          label="Units"
          options={[
            ['metric', 'Metric'],
            ['us', 'US'],
          ]}
          value={useShared(unitSystem)}
          onChange={(value) => unitSystem.set(value)}
        />
      </header>
      <main>
        <View path={path} />
      </main>
    </SiteContext.Provider>
  );
}

export function App(): VNode {
  return (
    <>
      <Loaded from={useApi<SiteReply>('/site')}>{(site) => <Shell site={site} />}</Loaded>
      <TokenDialog />
    </>
  );
}
