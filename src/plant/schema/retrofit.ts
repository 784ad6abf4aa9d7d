import type { Outline } from '../outline.js';

/** The keys of a line that only surveys and the retrofit study read. */
export function lineRetrofitFields(_outline: Outline) {
  return {};
}

/** The top-level keys that only surveys and the retrofit study read. */
export function plantRetrofitFields(_outline: Outline) {
  return {};
}
