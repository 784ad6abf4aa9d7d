import type { VNode } from 'preact';
import { warningText } from '../../../base/remarks.js';
import type { Warning } from '../../../http/types.js';
import { Notice } from '../../components/layout.js';

export function Remarks({ notes, warnings }: { notes: readonly string[]; warnings: readonly Warning[] }): VNode {
  return (
    <>
      {warnings.map((warning) => (
        <Notice key={warning.code} tone="doubt">
          {warningText(warning)}
        </Notice>
      ))}
      {notes.length > 0 && (
        <ul class="remarks hint">
          {notes.map((note) => (
            <li key={note}>{note}</li>
          ))}
        </ul>
      )}
    </>
  );
}
