import type { ComponentType, VNode } from 'preact';
import { useEffect, useErrorBoundary, useMemo, useRef } from 'preact/hooks';
import { messageOf } from '../base/errors.js';
import type { SessionReply } from '../http/routes/session.js';
import type { SiteReply } from '../http/types.js';
import { SESSION, tokenQuestion } from './common/api.js';
import { SiteContext, useApi } from './common/hooks.js';
import { LiveContext, useLive, useLiveSource } from './common/live.js';
import { href, route, type ViewProps } from './common/router.js';
import { SessionContext } from './common/session.js';
import { useShared } from './common/shared-value.js';
import { AlarmDialog } from './components/alarm-actions.js';
import { isSounding, toneOf } from './components/alarm-list.js';
import { Badge, NotFound, Problem } from './components/layout.js';
import { Person, SignInDialog } from './components/sign-in.js';
import { Clock, LostBanner, Preferences } from './components/status-bar.js';
import { AlarmsView } from './views/alarms.js';
import { CalculatorsView } from './views/calculators.js';
import { CalibrationView } from './views/calibration.js';
import { LineView } from './views/line.js';
import { MetersView } from './views/meters.js';
import { OverviewView } from './views/overview.js';
import { RepairsView } from './views/repairs.js';
import { ReportsView } from './views/reports.js';
import { SurveysView } from './views/surveys.js';
import { TagsView } from './views/tags.js';
import { TrapsView } from './views/traps.js';

const VIEWS: readonly { name: string; title: string; View: ComponentType<ViewProps> }[] = [
  { name: '', title: 'Overview', View: OverviewView },
  { name: 'lines', title: 'Lines', View: LineView },
  { name: 'alarms', title: 'Alarms', View: AlarmsView },
  { name: 'meters', title: 'Meters', View: MetersView },
  { name: 'calibration', title: 'Calibration', View: CalibrationView },
  { name: 'tags', title: 'Tags', View: TagsView },
  { name: 'reports', title: 'Reports', View: ReportsView },
  { name: 'surveys', title: 'Surveys', View: SurveysView },
  { name: 'traps', title: 'Traps', View: TrapsView },
  { name: 'repairs', title: 'Repairs', View: RepairsView },
  { name: 'calculators', title: 'Calculators', View: CalculatorsView },
];

/** The plant file can be reloaded while a wall screen stays open. */
const SITE_MS = 30_000;

function AlarmCount(): VNode {
  const alarms = useLive().data?.alarms.filter(isSounding) ?? [];
  const tone = alarms.some((alarm) => toneOf(alarm) === 'alarm') ? 'alarm' : 'warning';
  const unseen = alarms.some(({ state }) => state === 'unacknowledged');
  return (
    <span class={unseen ? 'unacknowledged' : undefined} aria-live="polite">
      {alarms.length > 0 && <Badge tone={tone}>{alarms.length}</Badge>}
    </span>
  );
}

/** A view that fails must not take the bar and its alarm count with it. */
function CurrentView({ route: [name = '', ...path] }: { route: readonly string[] }): VNode {
  const [failure] = useErrorBoundary();
  if (failure) return <Problem error={`This view failed: ${messageOf(failure)}. Reload the page.`} />;
  const View = VIEWS.find((view) => view.name === name)?.View;
  return View ? <View path={path} /> : <NotFound>There is no such page.</NotFound>;
}

function Shell({ site }: { site: SiteReply }): VNode {
  const parts = useShared(route);
  const current = parts[0] ?? '';
  const live = useLiveSource();
  const main = useRef<HTMLElement>(null);
  const first = useRef(parts);
  // Whoever follows a link by keyboard goes on from the top of the new view. Within a view, the focus stays.
  useEffect(() => {
    if (parts === first.current) return;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [current]);
  // Views that don't read the overview are not drawn again with each one.
  const view = useMemo(() => <CurrentView key={current} route={parts} />, [parts]);
  return (
    <LiveContext.Provider value={live}>
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header class="bar">
        <div class="site row">
          <strong>{site.name}</strong> {site.simulated && <Badge>Simulated data</Badge>}
        </div>
        <nav aria-label="Views">
          {VIEWS.map(({ name, title }) => (
            <a key={name} href={href(name)} aria-current={name === current ? 'page' : undefined}>
              {title} {name === 'alarms' && <AlarmCount />}
            </a>
          ))}
        </nav>
        <div class="status row">
          <Clock />
          <Preferences />
          <Person />
        </div>
      </header>
      <LostBanner />
      <main ref={main} tabIndex={-1} class={live.lost ? 'offline' : undefined}>
        {view}
      </main>
      <AlarmDialog />
    </LiveContext.Provider>
  );
}

export function App(): VNode {
  const { data: site, error, reload } = useApi<SiteReply>('/site', { everyMs: SITE_MS });
  const session = useApi<SessionReply>(SESSION, { everyMs: SITE_MS });
  // The first account may have been made since the page last looked.
  useEffect(session.reload, [useShared(tokenQuestion)]);
  return (
    <SessionContext.Provider value={session.data}>
      {site && (
        <SiteContext.Provider value={site}>
          <Shell site={site} />
        </SiteContext.Provider>
      )}
      {!site && error && (
        <main class="row">
          <Problem error={error} />
          <button type="button" onClick={reload}>
            Try again
          </button>
        </main>
      )}
      <SignInDialog />
    </SessionContext.Provider>
  );
}
