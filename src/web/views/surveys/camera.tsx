/** A survey put together on the page: images, a region on each, and the conditions. It is sent as a survey table. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Imported } from '../../../http/types.js';
import type { Format, Quantity } from '../../common/format.js';
import { useAction, useFormat } from '../../common/hooks.js';
import { Field } from '../../components/controls.js';
import { Card, Problem } from '../../components/layout.js';
import { type Column, Table } from '../../components/table.js';
import { type DrawnPiece, PieceEditor } from './piece-editor.js';
import { sendSurvey } from './upload.js';

/** Each piece keeps what stood in the form when it was added. What was empty then follows the form. */
type Piece = DrawnPiece & { key: string; time: string; conditions: string[] };

const CONDITIONS: readonly (readonly [column: string, label: string, quantity: Quantity | null])[] = [
  ['airTemperature', 'Air temperature', 'temperature'],
  ['windSpeed', 'Wind speed', 'speed'],
  ['windDirection', 'Wind direction', null],
  ['fluidTemperature', 'Fluid temperature', 'temperature'],
];

const unitOf = (format: Format, quantity: Quantity | null): string => (quantity ? format.unit(quantity) : 'deg');

function surveyOf(pieces: readonly Piece[], name: string): [table: File, images: Map<string, File>] {
  const files = [...new Set(pieces.map(({ file }) => file))];
  // Cameras reuse their file names.
  const nameOf = (file: File): string =>
    files.find((other) => other.name === file.name) === file ? file.name : `${files.indexOf(file) + 1}-${file.name}`;
  const rows = [
    [
      'time',
      'section',
      'image',
      'region',
      'emissivity',
      'reflectedTemperature [°C]',
      'position',
      'pieceLength',
      ...CONDITIONS.map(([column]) => column),
    ],
    ...pieces.map((each) => [
      each.time,
      each.section,
      nameOf(each.file),
      each.region,
      each.emissivity,
      each.reflectedC,
      each.position,
      each.length,
      ...each.conditions,
    ]),
  ];
  const text = rows.map((cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(',')).join('\n');
  return [new File([text], name), new Map(files.map((file) => [nameOf(file), file]))];
}

function Pieces({ pieces, onDrop }: { pieces: Piece[]; onDrop(key: string): void }): VNode {
  const format = useFormat();
  const columns: Column<Piece>[] = [
    { title: 'Row', cell: (piece) => pieces.indexOf(piece) + 2 },
    { title: 'Section', cell: ({ section }) => section },
    { title: 'Image', minor: true, cell: ({ file, region }) => `${file.name} (${region})` },
    {
      title: 'Conditions',
      minor: true,
      cell: ({ time, conditions }) => [time.replace('T', ' '), ...conditions].filter(Boolean).join(', '),
    },
    {
      title: 'Mean',
      unit: format.unit('temperature'),
      numeric: true,
      cell: ({ meanC }) => format.value('temperature', meanC),
    },
    {
      title: '',
      numeric: true,
      cell: (piece) => (
        <button type="button" onClick={() => onDrop(piece.key)}>
          Drop
        </button>
      ),
    },
  ];
  return <Table label="Pieces" columns={columns} rows={pieces} rowKey={({ key }) => key} />;
}

export function CameraSurvey({ onImported }: { onImported(imported: Imported): void }): VNode {
  const format = useFormat();
  const [chosen, setChosen] = useState<{ files: File[]; index: number; round: number }>({
    files: [],
    index: 0,
    round: 0,
  });
  const [typed, setTyped] = useState<Record<string, string>>({});
  const [pieces, setPieces] = useState<Piece[]>([]);
  // Saving again after a refusal replaces the same survey, and the next one gets a name of its own.
  const newName = (): string => `camera-${format.time(Date.now(), true).replaceAll(':', '')}.csv`;
  const [name, setName] = useState(newName);
  const { busy, error, run } = useAction();
  const file = chosen.files[chosen.index];

  const bind = (key: string): { value: string; onInput(event: Event): void } => ({
    value: typed[key] ?? '',
    onInput: (event) => setTyped({ ...typed, [key]: (event.currentTarget as HTMLInputElement).value }),
  });
  const time = typed.time ?? '';
  const conditions = CONDITIONS.map(([column, , quantity]) =>
    typed[column] ? `${typed[column]} ${unitOf(format, quantity)}` : '',
  );
  const add = (piece: DrawnPiece): void =>
    setPieces([...pieces, { ...piece, time, conditions, key: String(Date.now()) }]);
  const completed = pieces.map((piece) => ({
    ...piece,
    time: piece.time || time || (piece.takenAt ? format.timestamp(piece.takenAt) : ''),
    conditions: piece.conditions.map((own, index) => own || (conditions[index] ?? '')),
  }));
  const save = async (): Promise<void> => {
    const imported = await sendSurvey(...surveyOf(completed, name), { decimal: 'point' });
    onImported(imported);
    if (imported.refused.length > 0) return;
    setPieces([]);
    setName(newName());
  };
  return (
    <Card
      title="Draw on camera images"
      hint="FLIR radiometric JPEGs, or temperature matrices in CSV. Several pieces of a section add up to its loss."
    >
      <Field label="Camera files">
        <input
          type="file"
          multiple
          onChange={(event) =>
            setChosen({ files: [...(event.currentTarget.files ?? [])], index: 0, round: chosen.round + 1 })
          }
        />
      </Field>
      {file && (
        <>
          <div class="fields">
            <Field label="Image">
              <select
                value={chosen.index}
                onChange={(event) => setChosen({ ...chosen, index: Number(event.currentTarget.value) })}
              >
                {chosen.files.map(({ name: fileName }, index) => (
                  <option key={fileName} value={index}>
                    {fileName}
                  </option>
                ))}
              </select>
            </Field>
            <Field label="Time on the site's clock" hint="Empty: the camera's.">
              <input type="datetime-local" {...bind('time')} />
            </Field>
            {CONDITIONS.map(([column, label, quantity]) => (
              <Field key={column} label={`${label}, ${unitOf(format, quantity)}`} hint="Empty: the record's.">
                <input type="number" step="any" {...bind(column)} />
              </Field>
            ))}
          </div>
          <PieceEditor key={`${chosen.round} ${chosen.index}`} file={file} onAdd={add} />
        </>
      )}
      {pieces.length > 0 && (
        <>
          <Pieces pieces={completed} onDrop={(key) => setPieces(pieces.filter((piece) => piece.key !== key))} />
          <Problem error={error} />
          <div class="row">
            <button type="button" class="primary" disabled={busy} onClick={() => run(save)}>
              Save the survey
            </button>
          </div>
        </>
      )}
    </Card>
  );
}
