/** Views live after the `#`, so the page works under any path of a proxy. */
import { SharedValue } from './shared-value.js';

export interface ViewProps {
  /** What follows the view's name: `#/lines/HP` gives `['HP']`. */
  path: readonly string[];
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

const readRoute = (): string[] => location.hash.slice(1).split('/').filter(Boolean).map(decoded);

export const route = new SharedValue<readonly string[]>(readRoute());
addEventListener('hashchange', () => route.set(readRoute()));

/** `href('lines', id)` is the link to a line. */
export function href(...parts: readonly string[]): string {
  return `#/${parts.map(encodeURIComponent).join('/')}`;
}

export function navigate(...parts: readonly string[]): void {
  location.hash = href(...parts);
}
