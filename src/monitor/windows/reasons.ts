import type { ReasonCode } from '../../base/reasons.js';

export function reason(code: ReasonCode, subject?: string): string {
  return subject === undefined ? code : `${code}: ${subject}`;
}

export function hasReason(window: { reasons: readonly string[] }, code: ReasonCode): boolean {
  return window.reasons.some(
    (each) => each.startsWith(code) && (each.length === code.length || each[code.length] === ':'),
  );
}

/** What a window's reasons with this code are about. */
export function subjectsOfReason(window: { reasons: readonly string[] }, code: ReasonCode): string[] {
  return window.reasons.filter((each) => each.startsWith(`${code}: `)).map((each) => each.slice(code.length + 2));
}
