/** Where a crew finds something. */
export function placeText(
  {
    line,
    section,
    positionM,
    location,
  }: { line: string; section: string | null; positionM: number | null; location: string | null },
  length: (metres: number) => string = (metres) => `${Number(metres.toFixed(1))} m`,
): string {
  return [`${section ?? line}${positionM === null ? '' : ` at ${length(positionM)}`}`, location]
    .filter(Boolean)
    .join(', ');
}
