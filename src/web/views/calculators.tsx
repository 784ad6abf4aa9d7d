import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../base/errors.js';
import type { Calculation, LossResult, MaterialsReply, SweepRow } from '../../http/types.js';
import { saveBlob, sendJson } from '../common/api.js';
import type { UnitSystem } from '../common/format.js';
import { useApi, useFormat } from '../common/hooks.js';
import type { ViewProps } from '../common/router.js';
import { Choice, Field } from '../components/controls.js';
import { Card, Empty, Loaded, Page, Problem } from '../components/layout.js';
import {
  type CaseData,
  caseOf,
  FIELDS,
  type FormField,
  fieldsOf,
  inFormWords,
  initialValues,
  inSystem,
  MATERIAL,
  type Mode,
  put,
  shownFields,
  THICKNESS,
} from './calculators-form.js';
import { Details, Headlines, ThicknessCurve } from './calculators-result.js';

/** Long enough for the next keystroke. */
const PAUSE_MS = 250;

interface Answer extends Calculation<LossResult> {
  thicknessM: number;
  curve: SweepRow[] | undefined;
}

/** The same pipe from a quarter of its thickness to twice it. There is no curve where those don't fit. */
async function curveOf(data: CaseData, thicknessM: number): Promise<SweepRow[] | undefined> {
  const { limit: _limit, ...rest } = structuredClone(data);
  const middleM = thicknessM > 0.001 ? thicknessM : 0.04;
  const sweep = { thickness: { from: `${middleM / 4} m`, to: `${2 * middleM} m`, step: `${middleM / 20} m` } };
  const swept = put({ ...rest, calculate: 'loss', sweep }, THICKNESS, `${middleM} m`);
  return sendJson<Calculation<LossResult>>('/calc', swept).then(
    ({ result }) => result.sweep,
    () => undefined,
  );
}

/** A failure takes the last answer away, so that no figure stands beside inputs that it isn't for. */
function useAnswer(data: CaseData, mode: Mode): { answer?: Answer; error?: string; stale: boolean } {
  const text = JSON.stringify(data);
  const [state, setState] = useState<{ text?: string; answer?: Answer; error?: string }>({});
  useEffect(() => {
    let ended = false;
    const timer = setTimeout(async () => {
      try {
        const asked = JSON.parse(text) as CaseData;
        const reply = await sendJson<Calculation<LossResult>>('/calc', asked);
        const isPipe = fieldsOf(mode) === FIELDS;
        const thicknessM = (isPipe && reply.result.layers[0]?.thicknessM) || 0;
        const curve = isPipe ? await curveOf(asked, thicknessM) : undefined;
        if (!ended) setState({ text, answer: { ...reply, thicknessM, curve } });
      } catch (error) {
        if (!ended) setState({ text, error: inFormWords(messageOf(error), mode) });
      }
    }, PAUSE_MS);
    return () => {
      ended = true;
      clearTimeout(timer);
    };
  }, [text]);
  return { ...state, stale: state.text !== text };
}

interface InputProps {
  field: FormField;
  system: UnitSystem;
  value: string;
  onChange(value: string): void;
}

function Input({ field: { label, hint, unit, options }, system, value, onChange }: InputProps): VNode {
  return (
    <Field label={unit ? `${label}, ${inSystem(unit, system)}` : label} hint={hint}>
      {options ? (
        <select value={value} onChange={(event) => onChange(event.currentTarget.value)}>
          {options.map(([option, text]) => (
            <option key={option} value={option}>
              {text}
            </option>
          ))}
        </select>
      ) : (
        <input type="text" value={value} maxLength={40} onInput={(event) => onChange(event.currentTarget.value)} />
      )}
    </Field>
  );
}

function Calculator({ mode, system, materials }: { mode: Mode; system: UnitSystem; materials: MaterialsReply }): VNode {
  const [values, setValues] = useState(() => initialValues(system, mode));
  const data = caseOf(values, mode, system, materials);
  const { answer, error, stale } = useAnswer(data, mode);
  const options = [...materials.map(({ name }) => [name, name] as const), ['', 'Another conductivity'] as const];
  const source = materials.find(({ name }) => name === values[MATERIAL])?.source;
  // JSON is YAML too, so `steamloss calc` reads the file as it is.
  const save = (): void => saveBlob(new Blob([`${JSON.stringify(data, null, 2)}\n`]), `${mode}.yaml`);
  return (
    <div class="columns">
      <Card
        title={mode === 'leak' ? 'Trap or leak' : 'Pipe and conditions'}
        hint="A number may carry any unit of its own, such as 4 in."
        actions={
          <button type="button" onClick={save}>
            Save as a case file
          </button>
        }
      >
        <div class="fields">
          {shownFields(values, mode).map((field) => (
            <Input
              key={field.key}
              field={field.key === MATERIAL ? { ...field, options } : field}
              system={system}
              value={values[field.key] ?? ''}
              onChange={(value) => setValues((old) => ({ ...old, [field.key]: value }))}
            />
          ))}
        </div>
        {source && <p class="hint">Insulation figures: {source}.</p>}
      </Card>
      <Card title="Result">
        <div class="stack" aria-busy={stale} style={{ opacity: stale ? 0.5 : 1 }}>
          <Problem error={error} />
          {!answer && !error && <Empty>Calculating…</Empty>}
          {answer && <Headlines sheet={answer.sheet} system={system} />}
          {answer?.curve && <ThicknessCurve rows={answer.curve} thicknessM={answer.thicknessM} system={system} />}
          {answer && <Details sheet={answer.sheet} system={system} />}
        </div>
      </Card>
    </div>
  );
}

const MODES = [
  ['loss', 'Heat loss'],
  ['thickness', 'Thickness'],
  ['leak', 'Leak'],
  ['pressure-drop', 'Pressure drop'],
] as const;

export function CalculatorsView(_props: ViewProps): VNode {
  const [mode, setMode] = useState<Mode>('loss');
  const { system } = useFormat();
  const materials = useApi<MaterialsReply>('/materials');
  return (
    <Page
      title="Calculators"
      actions={<Choice<Mode> label="Calculator" options={MODES} value={mode} onChange={setMode} />}
    >
      {/* A plain number means another amount in the other units, so the form starts afresh with them. */}
      <Loaded from={materials}>
        {(list) => (
          <Calculator
            key={`${system} ${fieldsOf(mode) === FIELDS || mode}`}
            mode={mode}
            system={system}
            materials={list}
          />
        )}
      </Loaded>
    </Page>
  );
}
