import { distance as editDistance } from 'fastest-levenshtein';

/** A sentence that names the likely intended choice, or else lists the choices. Empty when there are none. */
export function suggest(written: string, choices: Iterable<string>): string {
  const all = [...choices];
  const [best] = all
    .map((choice) => ({ choice, distance: editDistance(written.slice(0, 200).toLowerCase(), choice.toLowerCase()) }))
    .sort((a, b) => a.distance - b.distance);
  if (!best) return '';
  if (best.distance <= Math.max(1, Math.min(3, written.length / 3))) return `Did you mean "${best.choice}"?`;
  return `Use one of: ${all.slice(0, 20).join(', ')}${all.length > 20 ? ', …' : '.'}`;
}
