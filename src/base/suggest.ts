function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      const change = (row[j - 1] ?? 0) + (a[i - 1] === b[j - 1] ? 0 : 1);
      next.push(Math.min(change, (row[j] ?? 0) + 1, (next[j - 1] ?? 0) + 1));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}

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
