import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { askForToken, signIn, signOut, type TokenQuestion, token, tokenQuestion } from '../common/api.js';
import { useAction } from '../common/hooks.js';
import { useSession } from '../common/session.js';
import { useShared } from '../common/shared-value.js';
import { Dialog, Field } from './controls.js';

function TokenForm({ question }: { question: TokenQuestion }): VNode {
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

function AccountForm({ question, onToken }: { question: TokenQuestion; onToken?: () => void }): VNode {
  const { busy, error, run } = useAction();
  const submit = async (form: FormData): Promise<void> => {
    const lasting = form.has('lasting');
    question.answer(await signIn(String(form.get('name')), String(form.get('secret')), lasting), lasting);
  };
  return (
    <Dialog
      title="Sign in"
      confirm="Sign in"
      busy={busy}
      error={error}
      onSubmit={(form) => run(() => submit(form))}
      onClose={() => question.answer(null)}
    >
      {question.wrong && <p class="hint">Your session has ended.</p>}
      <Field label="Name">
        <input name="name" required maxLength={100} autocomplete="username" autocapitalize="none" />
      </Field>
      <Field label="Secret">
        <input name="secret" type="password" required autocomplete="current-password" />
      </Field>
      <label class="check">
        <input name="lasting" type="checkbox" /> Stay signed in for 30 days
      </label>
      {onToken && (
        <div>
          <button type="button" onClick={onToken}>
            Use the token instead
          </button>
        </div>
      )}
    </Dialog>
  );
}

export function SignInDialog(): VNode | null {
  const question = useShared(tokenQuestion);
  const session = useSession();
  const [withToken, setWithToken] = useState(false);
  if (!question || !session) return null;
  if (withToken || !session.hasAccounts) {
    const answer: TokenQuestion['answer'] = (value, lasting) => {
      if (value === null) setWithToken(false);
      question.answer(value, lasting);
    };
    return <TokenForm question={{ ...question, answer }} />;
  }
  const chooseToken = (): void => {
    tokenQuestion.set({ ...question, wrong: false });
    setWithToken(true);
  };
  return <AccountForm question={question} onToken={session.hasToken ? chooseToken : undefined} />;
}

/** Who is signed in, and the way in or out. */
export function Person(): VNode {
  const { name, role, via, hasAccounts } = useSession() ?? {};
  const held = useShared(token) !== null;
  return (
    <>
      {name && (
        <span>
          {name} <span class="muted">· {role}</span>
        </span>
      )}
      {held && (via === 'account' || via === 'token' || !hasAccounts) && (
        <button type="button" onClick={signOut}>
          {via === 'account' ? 'Sign out' : 'Forget token'}
        </button>
      )}
      {via === null && hasAccounts && (
        <button type="button" onClick={() => askForToken(false)}>
          Sign in
        </button>
      )}
    </>
  );
}
