import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { NO_ANSWER } from '../common/api.js';
import { type Resource, useSite } from '../common/hooks.js';

interface Parent {
  children?: ComponentChildren;
}

interface Titled extends Parent {
  title: string;
  /** A line of explanation under the title. */
  hint?: ComponentChildren;
  /** Controls beside the title. */
  actions?: ComponentChildren;
}

export function Page({ title, hint, actions, children }: Titled): VNode {
  const { name } = useSite();
  useEffect(() => {
    document.title = `${title} · ${name}`;
  }, [title, name]);
  return (
    <div class="stack">
      <header class="heading">
        <div>
          <h1>{title}</h1>
          {hint && <p class="hint">{hint}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

/** Cards go side by side inside `<div class="columns">`. */
export function Card({ title, hint, actions, children }: Partial<Titled>): VNode {
  return (
    <section class="card stack" aria-label={title}>
      {title && (
        <header class="heading">
          <div>
            <h2>{title}</h2>
            {hint && <p class="hint">{hint}</p>}
          </div>
          {actions && <div class="row">{actions}</div>}
        </header>
      )}
      {children}
    </section>
  );
}

export interface StatProps {
  label: string;
  value: string;
  unit?: string;
  note?: ComponentChildren;
  /** The one figure to read first. */
  lead?: boolean;
}

/** A headline figure. Several go inside `<dl class="stats">`. */
export function Stat({ label, value, unit, note, lead }: StatProps): VNode {
  return (
    <div class={lead ? 'stat lead' : 'stat'}>
      <dt>{label}</dt>
      <dd>
        <span class="figure">{value}</span> {unit && /\d/.test(value) && <span class="unit">{unit}</span>}
        {note && lead && ' '}
        {note && <span class="note">{note}</span>}
      </dd>
    </div>
  );
}

/** Colour is for the abnormal only, and each coloured tone has a shape of its own. */
export type Tone = 'plain' | 'alarm' | 'warning' | 'doubt';

export function Badge({ tone = 'plain', children }: Parent & { tone?: Tone }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Notice({ tone = 'plain', children }: Parent & { tone?: Tone }): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'plain' ? 'status' : 'alert'}>
      <div>{children}</div>
    </div>
  );
}

/** A failure's message, with its line breaks; nothing when there is none. */
export function Problem({ error }: { error: string | undefined }): VNode | null {
  return error ? <Notice tone="warning">{error}</Notice> : null;
}

export function Empty({ children }: Parent): VNode {
  return <p class="empty">{children}</p>;
}

interface LoadedProps<Data> {
  from: Resource<Data>;
  children: (data: Data) => ComponentChildren;
}

/** `<Loaded from={useApi(…)}>{(data) => …}</Loaded>` shows the wait, the failure or the data. */
export function Loaded<Data>({ from: { data, error }, children }: LoadedProps<Data>): VNode {
  return (
    <>
      {/* Over old data, the shell's banner already says that the daemon is lost. */}
      <Problem error={data !== undefined && error === NO_ANSWER ? undefined : error} />
      {data !== undefined && children(data)}
      {data === undefined && !error && (
        <p class="empty" aria-busy="true">
          Loading…
        </p>
      )}
    </>
  );
}

export function NotFound({ children }: Parent): VNode {
  return (
    <Page title="Not found">
      <Empty>
        {children} <a href="#/">Go to the overview.</a>
      </Empty>
    </Page>
  );
}
