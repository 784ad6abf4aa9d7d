import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { download } from '../common/api.js';
import { useAction } from '../common/hooks.js';
import { Problem } from './layout.js';

interface FieldProps {
  label: string;
  hint?: string;
  /** An input or a select. */
  children: ComponentChildren;
}

/** Fields go in a grid inside `<div class="fields">`. */
export function Field({ label, hint, children }: FieldProps): VNode {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the control is the child.
    <label class="field">
      <span>{label}</span>
      {children}
      {hint && <small>{hint}</small>}
    </label>
  );
}

interface ChoiceProps<Value extends string> {
  label: string;
  options: readonly (readonly [value: Value, text: string])[];
  value: Value | null;
  onChange(value: Value): void;
}

/** A few buttons of which one is pressed. */
export function Choice<Value extends string>({ label, options, value, onChange }: ChoiceProps<Value>): VNode {
  return (
    <fieldset class="choice" aria-label={label}>
      {options.map(([option, text]) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}

export function DownloadButton({ path, children }: { path: string; children: ComponentChildren }): VNode {
  const { busy, error, run } = useAction();
  return (
    <>
      <button type="button" disabled={busy} onClick={() => run(() => download(path))}>
        {children}
      </button>
      <Problem error={error} />
    </>
  );
}

interface DialogProps {
  title: string;
  /** The text of the button that submits. */
  confirm: string;
  busy?: boolean;
  error?: string;
  onSubmit(form: FormData): void;
  onClose(): void;
  children: ComponentChildren;
}

/** A modal form, open for as long as it is drawn. */
export function Dialog({ title, confirm, busy, error, onSubmit, onClose, children }: DialogProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    dialog.current?.showModal();
    return () => queueMicrotask(() => opener?.focus());
  }, []);
  const submit = (event: Event): void => {
    event.preventDefault();
    onSubmit(new FormData(event.currentTarget as HTMLFormElement));
  };
  return (
    <dialog ref={dialog} aria-labelledby={titleId} onClose={onClose}>
      <form class="stack" onSubmit={submit}>
        <h2 id={titleId}>{title}</h2>
        {children}
        <Problem error={error} />
        <div class="row">
          <button type="submit" class="primary" disabled={busy}>
            {confirm}
          </button>
          <button type="button" onClick={onClose}>
            Cancel
          </button>
        </div>
      </form>
    </dialog>
  );
}
