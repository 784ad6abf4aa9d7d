/** Names as people type them. */

/** A name is tried against many lists in turn. */
let last = { name: '', key: '' };

/**
 * One key for `surfaceTemperature`, `Surface Temperature` and `SURFACE_TEMPERATURE`.
 * A break between digits counts, so that TI-1.1 is not TI-11.
 */
export function nameKey(name: string): string {
  if (name === last.name) return last.key;
  const key = name
    .slice(0, 1000)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_.\-‐–—]+/g, ' ')
    .replace(/(?<!\d) | (?!\d)/g, '');
  last = { name, key };
  return key;
}

/** Finds the name that was meant, whatever its case and spacing. Where that could be two names, only an exact one counts. */
export function nameFinder(names: Iterable<string>): (written: string) => string | undefined {
  const exact = new Set(names);
  const loose = new Map<string, string | undefined>();
  for (const name of exact) {
    const key = nameKey(name);
    loose.set(key, loose.has(key) ? undefined : name);
  }
  return (written) => (exact.has(written) ? written : loose.get(nameKey(written)));
}
