import type { ComponentChildren, VNode } from 'preact';
import { fileStem } from '../../../base/file-stem.js';
import type { Imported, SurveyEntry } from '../../../http/types.js';
import { apiPath, getJson, type Query, sendJson, upload } from '../../common/api.js';
import { useAction } from '../../common/hooks.js';
import { Field } from '../../components/controls.js';
import { Card, Notice, Problem } from '../../components/layout.js';

function base64Of(file: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(',').at(-1) ?? '');
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

/** `images` are by the names that the table calls them. */
export async function sendSurvey(
  table: File,
  images: ReadonlyMap<string, Blob>,
  options: Query = {},
): Promise<Imported> {
  const query = { name: table.name, ...options };
  if (images.size === 0) return upload(apiPath(['surveys'], query), table);
  return sendJson(apiPath(['surveys', 'with-images'], query), {
    table: await base64Of(table),
    images: await Promise.all([...images].map(async ([name, file]) => ({ name, content: await base64Of(file) }))),
  });
}

/** As much of a file's name as a default id always keeps. */
const stemOf = (name: string): string => [...fileStem(name)].slice(0, 47).join('');

/** A table replaces the survey whose id its day and name give, so a new survey needs a name that no id holds. */
async function unusedName(name: string): Promise<string> {
  const surveys = await getJson<SurveyEntry[]>('/surveys');
  for (let count = 1; ; count++) {
    const tried = count === 1 ? name : `${count}-${name}`;
    if (!surveys.some(({ id }) => id.includes(stemOf(tried)))) return tried;
  }
}

const OUTCOMES = { added: 'Added', replaced: 'Replaced', unchanged: 'Nothing changed in' } as const;

export function Outcome({ imported }: { imported: Imported }): VNode {
  return <ImportNotice {...imported} counts={`sections: ${imported.sections}, rows: ${imported.rows}`} />;
}

export function ImportNotice({
  outcome,
  id,
  counts,
  refused,
  notes,
}: Pick<Imported, 'outcome' | 'id' | 'refused' | 'notes'> & { counts: string }): VNode {
  const refusals = refused.map(({ row, section, message }) => `Row ${row}${section ? `, ${section}` : ''}: ${message}`);
  return (
    <>
      <Notice>{[`${OUTCOMES[outcome]} survey ${id} (${counts}).`, ...notes].join('\n')}</Notice>
      {refused.length > 0 && <Problem error={['These rows were refused:', ...refusals].join('\n')} />}
    </>
  );
}

interface TableFormProps {
  title: string;
  hint: string;
  /** Of the stored surveys, and a sentence on what a new one replaces. */
  ids: readonly string[];
  replacing: string;
  /** Further fields. */
  children: ComponentChildren;
  send(table: File, options: Record<string, string>, form: FormData): Promise<void>;
}

export function TableForm({ title, hint, ids, replacing, children, send }: TableFormProps): VNode {
  const { busy, error, run } = useAction();
  const submit = (event: Event): void => {
    event.preventDefault();
    const element = event.currentTarget as HTMLFormElement;
    const form = new FormData(element);
    const options = Object.fromEntries(['id', 'dateOrder', 'decimal'].map((name) => [name, String(form.get(name))]));
    run(async () => {
      await send(form.get('table') as File, options, form);
      element.reset();
    });
  };
  return (
    <Card title={title} hint={hint}>
      <form class="stack" onSubmit={submit}>
        <Field label="Survey table" hint="CSV or XLSX">
          <input type="file" name="table" required />
        </Field>
        {children}
        <div class="fields">
          <Field label="Store as" hint={replacing}>
            <select name="id">
              <option value="">A new survey</option>
              {ids.map((id) => (
                <option key={id} value={id}>
                  Replace {id}
                </option>
              ))}
            </select>
          </Field>
          <Field label="Date order">
            <select name="dateOrder">
              <option value="">From the file</option>
              <option value="dmy">Day, month, year</option>
              <option value="mdy">Month, day, year</option>
              <option value="ymd">Year, month, day</option>
            </select>
          </Field>
          <Field label="Decimal mark">
            <select name="decimal">
              <option value="">From the file</option>
              <option value="point">Point</option>
              <option value="comma">Comma</option>
            </select>
          </Field>
        </div>
        <Problem error={error} />
        <div class="row">
          <button type="submit" class="primary" disabled={busy}>
            Import
          </button>
        </div>
      </form>
    </Card>
  );
}

export function TableUpload({
  ids,
  onImported,
}: {
  ids: readonly string[];
  onImported(imported: Imported): void;
}): VNode {
  const send: TableFormProps['send'] = async (table, options, form) => {
    const images = (form.getAll('images') as File[]).filter(({ size }) => size > 0);
    const name = options.id ? table.name : await unusedName(table.name);
    onImported(await sendSurvey(table, new Map(images.map((file) => [file.name, file])), { ...options, name }));
  };
  return (
    <TableForm
      title="Upload a table"
      hint="A row for each piece: time, section, and surfaceTemperature [°C] or image and region; position [m] and a hot spot's pieceLength [m] help. Weather and steam columns that are left out come from the record."
      ids={ids}
      replacing="A row for the same section and moment as a stored one takes its place."
      send={send}
    >
      <Field label="Images that it names">
        <input type="file" name="images" multiple />
      </Field>
    </TableForm>
  );
}
