import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ALARM_ACTION_ROLES } from '../../base/roles.js';
import type { AlarmAction, ListedAlarm } from '../../http/types.js';
import { apiPath, sendJson } from '../common/api.js';
import { useAction } from '../common/hooks.js';
import { useLive } from '../common/live.js';
import { useOffers, useSession } from '../common/session.js';
import { recall, remember } from '../common/settings.js';
import { SharedValue, useShared } from '../common/shared-value.js';
import { Dialog, Field } from './controls.js';

type Action = AlarmAction['action'];

const ACTIONS: Record<Action, { verb: string; effect: string }> = {
  acknowledge: { verb: 'Acknowledge', effect: 'This records that you have seen it. It stays until its cause is gone.' },
  shelve: { verb: 'Shelve', effect: 'It is set aside for the time you choose, and comes back if it still stands.' },
  unshelve: { verb: 'Unshelve', effect: 'It returns to the overview now.' },
  accept: {
    verb: 'Accept as normal',
    effect:
      "The present state becomes the line's normal: the alarm clears, and this loss raises no new one. Do it only when the cause is known and will stay, such as a new unmetered user or a recalibrated meter.",
  },
};

const SHELVING_HOURS = { '1 hour': 1, '8 hours': 8, '1 day': 24, '7 days': 168, '30 days': 720 };

/** The dialog belongs to the shell, so that it outlives a list that is redrawn under it. */
const pending = new SharedValue<{ alarm: ListedAlarm; action: Action } | null>(null);

/** How many actions this page has taken. */
export const actionCount = new SharedValue(0);

export function AlarmButtons({ alarm, all }: { alarm: ListedAlarm; all?: boolean }): VNode | null {
  const { state, acknowledgedAt, acceptable } = alarm;
  const offered: Record<Action, boolean | undefined> = {
    acknowledge: acknowledgedAt === null && (all || state === 'unacknowledged'),
    shelve: all && (state === 'unacknowledged' || state === 'acknowledged'),
    unshelve: all && state === 'shelved',
    accept: all && acceptable,
  };
  const offers = useOffers();
  const actions = (Object.keys(ACTIONS) as Action[]).filter(
    (action) => offered[action] && offers(ALARM_ACTION_ROLES[action]),
  );
  if (actions.length === 0) return null;
  return (
    <div class="row">
      {actions.map((action) => (
        <button
          key={action}
          type="button"
          class={action === 'acknowledge' ? 'primary' : undefined}
          onClick={() => pending.set({ alarm, action })}
        >
          {ACTIONS[action].verb}
        </button>
      ))}
    </div>
  );
}

function ActionForm({ alarm, action }: { alarm: ListedAlarm; action: Action }): VNode {
  const { reload } = useLive();
  const { busy, error, run } = useAction();
  const [name] = useState(() => recall('name') ?? '');
  const session = useSession();
  // Where there are accounts, a stranger is asked to sign in instead.
  const asksName = !session || session.via === 'token' || (session.via === null && !session.hasAccounts);
  const { verb, effect } = ACTIONS[action];
  const submit = async (form: FormData): Promise<void> => {
    const by = asksName ? String(form.get('by')) : undefined;
    const hours = action === 'shelve' ? Number(form.get('hours')) : undefined;
    await sendJson(apiPath(['alarms', alarm.id, action]), { by, note: form.get('note'), hours });
    // Only for this tab: the next shift must not sign with the last one's name.
    if (by) remember('name', by, false);
    pending.set(null);
    actionCount.set(actionCount.value + 1);
    reload();
  };
  return (
    <Dialog
      title={verb}
      confirm={verb}
      busy={busy}
      error={error}
      onSubmit={(form) => run(() => submit(form))}
      onClose={() => pending.set(null)}
    >
      <p>{alarm.message}</p>
      <p class="hint">{effect}</p>
      {asksName && (
        <Field label="Your name">
          <input name="by" required maxLength={100} defaultValue={name} />
        </Field>
      )}
      {session?.name && <p class="hint">This is recorded under your name, {session.name}.</p>}
      {action === 'shelve' && (
        <Field label="For">
          <select name="hours">
            {Object.entries(SHELVING_HOURS).map(([text, hours]) => (
              <option key={text} value={hours}>
                {text}
              </option>
            ))}
          </select>
        </Field>
      )}
      <Field label={action === 'accept' ? 'Reason' : 'Note (optional)'}>
        <input name="note" required={action === 'accept'} maxLength={1000} autocomplete="off" />
      </Field>
    </Dialog>
  );
}

export function AlarmDialog(): VNode | null {
  const asked = useShared(pending);
  return asked && <ActionForm {...asked} />;
}
