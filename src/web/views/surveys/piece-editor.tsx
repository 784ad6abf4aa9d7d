import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../../base/errors.js';
import type { ThermogramView } from '../../../http/types.js';
import { apiPath, upload } from '../../common/api.js';
import { useFormat, useSite } from '../../common/hooks.js';
import { Field } from '../../components/controls.js';
import { Problem, Stat } from '../../components/layout.js';
import { RegionPicker } from './region-picker.js';

/** How an image is read. An empty text leaves the camera's own setting, or the whole image. */
interface Settings {
  region: string;
  emissivity: string;
  /** In the unit that is shown. */
  reflected: string;
}

export interface DrawnPiece {
  file: File;
  section: string;
  region: string;
  emissivity: string;
  reflectedC: string;
  /** With their unit, or empty. */
  position: string;
  length: string;
  meanC: number;
  takenAt: string | null;
}

interface Measured {
  path?: string;
  view?: ThermogramView;
  error?: string;
}

/** The last picture stays while the next is measured, and when that fails. */
function useMeasured(file: File, path: string): Measured {
  const [measured, setMeasured] = useState<Measured>({});
  useEffect(() => {
    let ended = false;
    upload<ThermogramView>(path, file).then(
      (view) => ended || setMeasured({ path, view }),
      (error: unknown) => ended || setMeasured(({ view }) => ({ path, view, error: messageOf(error) })),
    );
    return () => {
      ended = true;
    };
  }, [file, path]);
  return measured;
}

export function PieceEditor({ file, onAdd }: { file: File; onAdd(piece: DrawnPiece): void }): VNode {
  const format = useFormat();
  const sections = useSite().lines.flatMap((line) => line.sections.map(({ id }) => id));
  const [section, setSection] = useState('');
  const [settings, setSettings] = useState<Settings>({ region: '', emissivity: '', reflected: '' });
  const [place, setPlace] = useState({ position: '', length: '' });
  const { region, emissivity, reflected } = settings;
  const zero = format.convert('temperature', 0);
  const reflectedC = reflected && ((Number(reflected) - zero) / (format.convert('temperature', 1) - zero)).toFixed(2);
  const path = apiPath(['thermograms'], { name: file.name, region, emissivity, reflectedC });
  const { view, error, path: measuredPath } = useMeasured(file, path);
  if (!view) return error ? <Problem error={error} /> : <p class="empty">Reading {file.name}…</p>;

  const set = (key: keyof Settings, value: string): void => setSettings((old) => ({ ...old, [key]: value }));
  const typed =
    (key: keyof Settings) =>
    (event: Event): void =>
      set(key, (event.currentTarget as HTMLInputElement).value);
  const isMatrix = view.emissivity === null;
  const ready = measuredPath === path && !error && region !== '' && section !== '';
  const placeField = (key: keyof typeof place, label: string, hint: string): VNode => (
    <Field label={`${label}, ${format.unit('length')}`} hint={hint}>
      <input
        type="number"
        step="any"
        value={place[key]}
        onInput={({ currentTarget }) => setPlace({ ...place, [key]: currentTarget.value })}
      />
    </Field>
  );
  const add = (): void => {
    const [position = '', length = ''] = [place.position, place.length].map(
      (value) => value && `${value} ${format.unit('length')}`,
    );
    onAdd({
      file,
      section,
      region,
      emissivity,
      reflectedC,
      position,
      length,
      meanC: view.meanC,
      takenAt: view.takenAt,
    });
    setPlace({ position: '', length: '' });
  };
  const stat = (label: string, valueC: number): VNode => (
    <Stat label={label} value={format.value('temperature', valueC)} unit={format.unit('temperature')} />
  );
  return (
    <div class="columns">
      <div class="stack">
        <RegionPicker
          view={view}
          onDrawn={({ x, y, width, height }) => set('region', `${x},${y},${width},${height}`)}
        />
      </div>
      <div class="stack">
        <dl class="stats" aria-busy={measuredPath !== path}>
          {stat('Mean', view.meanC)}
          {stat('Coldest', view.minC)}
          {stat('Hottest', view.maxC)}
        </dl>
        <Problem error={error ?? (view.warnings.join('\n') || undefined)} />
        <div class="fields">
          <Field label="Section">
            <select value={section} onChange={(event) => setSection(event.currentTarget.value)}>
              <option value="">Choose…</option>
              {sections.map((id) => (
                <option key={id}>{id}</option>
              ))}
            </select>
          </Field>
          {placeField('position', 'Position', "From the section's start.")}
          {placeField('length', 'Length', 'Only for a hot spot.')}
          <Field label="Region" hint="Drag over the jacket, or type x,y,width,height.">
            <input key={region} defaultValue={region} onChange={typed('region')} />
          </Field>
          <Field label="Emissivity">
            <input
              type="number"
              step="any"
              disabled={isMatrix}
              placeholder={String(view.emissivity ?? '')}
              onChange={typed('emissivity')}
            />
          </Field>
          <Field label={`Reflected temperature, ${format.unit('temperature')}`}>
            <input
              type="number"
              step="any"
              disabled={isMatrix}
              placeholder={format.value('temperature', view.reflectedC)}
              onChange={typed('reflected')}
            />
          </Field>
        </div>
        <div class="row">
          <button type="button" disabled={!ready} onClick={add}>
            Add this piece
          </button>
        </div>
      </div>
    </div>
  );
}
