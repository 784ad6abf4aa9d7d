import type { VNode } from 'preact';
import { tokenQuestion } from '../common/api.js';
import { useShared } from '../common/shared-value.js';
import { Dialog, Field } from './controls.js';

export function TokenDialog(): VNode | null {
  const question = useShared(tokenQuestion);
  if (!question) return null;
  return (
    <Dialog
      title="This needs the token"
      confirm="Continue"
      error={question.wrong ? 'The daemon refused that token.' : undefined}
      onSubmit={(form) => question.answer(String(form.get('token')).trim(), form.has('lasting'))}
      onClose={() => question.answer(null)}
    >
      <Field label="Token" hint="The value of http.token in the plant file.">
        <input name="token" type="password" required pattern="\s*[!-~]+\s*" autocomplete="current-password" />
      </Field>
      <label class="check">
        <input name="lasting" type="checkbox" /> Remember it in this browser
      </label>
    </Dialog>
  );
}
