/** Who is using the page. The daemon enforces the roles; the page only leaves out what would be refused. */
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { covers, type Role } from '../../base/roles.js';
import type { SessionReply } from '../../http/types.js';
import { useSite } from './hooks.js';

export const SessionContext = createContext<SessionReply | undefined>(undefined);

export function useSession(): SessionReply | undefined {
  return useContext(SessionContext);
}

/** Whether to offer what needs a role. Someone who hasn't signed in is offered it, and is then asked to. */
export function useOffers(): (needed: Role) => boolean {
  const session = useSession();
  const { readOnly } = useSite();
  return (needed) => (session?.name ? covers(session.role, needed) : !readOnly);
}
