/** Remarks about several sections, as sentences. The page uses these too. */

/** A few ids in full, and the count of the rest. */
export function sectionList(ids: readonly string[]): string {
  return ids.length > 7 ? `${ids.slice(0, 6).join(', ')} and ${ids.length - 6} more` : ids.join(', ');
}

/** Each distinct sentence once, after the sections that it is about. */
export function reasonsBySection(rows: readonly { section: string; reasons: readonly string[] }[]): string[] {
  const found = new Map<string, string[]>();
  for (const { section, reasons } of rows) {
    for (const reason of reasons) found.set(reason, [...(found.get(reason) ?? []), section]);
  }
  return [...found].map(([reason, sections]) => `${sectionList(sections)}: ${reason}`);
}

export function warningText({ sections, message }: { sections: readonly string[]; message: string }): string {
  return `${sectionList(sections)}: ${message}`;
}
