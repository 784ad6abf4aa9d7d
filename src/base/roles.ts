/** Each role may do all that the ones before it may. */
export const ROLES = ['view', 'operate', 'engineer'] as const;

export type Role = (typeof ROLES)[number];

export function covers(held: Role | null, needed: Role): boolean {
  return held !== null && ROLES.indexOf(held) >= ROLES.indexOf(needed);
}

/** Accepting changes what counts as normal, so it is an engineer's decision. */
export const ALARM_ACTION_ROLES = {
  acknowledge: 'operate',
  shelve: 'operate',
  unshelve: 'operate',
  accept: 'engineer',
} as const satisfies Record<string, Role>;
