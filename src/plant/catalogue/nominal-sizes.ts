/** DN, NPS and outside diameter in mm, as in EN 10220 and ASME B36.10M. They differ for NPS 2½ and 5. */
const SIZES: readonly (readonly [dn: number, nps: number, dnMm: number, npsMm?: number])[] = [
  [6, 0.125, 10.2, 10.3],
  [8, 0.25, 13.5, 13.7],
  [10, 0.375, 17.2, 17.1],
  [15, 0.5, 21.3],
  [20, 0.75, 26.9, 26.7],
  [25, 1, 33.7, 33.4],
  [32, 1.25, 42.4, 42.2],
  [40, 1.5, 48.3],
  [50, 2, 60.3],
  [65, 2.5, 76.1, 73],
  [80, 3, 88.9],
  [90, 3.5, 101.6],
  [100, 4, 114.3],
  [125, 5, 139.7, 141.3],
  [150, 6, 168.3],
  [200, 8, 219.1],
  [250, 10, 273],
  [300, 12, 323.9, 323.8],
  [350, 14, 355.6],
  [400, 16, 406.4],
  [450, 18, 457],
  [500, 20, 508],
  [550, 22, 559],
  [600, 24, 610],
  [650, 26, 660],
  [700, 28, 711],
  [750, 30, 762],
  [800, 32, 813],
  [900, 36, 914],
  [1000, 40, 1016],
  [1050, 42, 1067],
  [1100, 44, 1118],
  [1200, 48, 1219],
  [1400, 56, 1422],
];

export const NOMINAL_SIZE = /^\s*(DN|NPS)\s*(.*)$/i;

/** `1.5`, `1 1/2`, `1-1/2`, `1½` and `3/4`, with or without an inch sign. */
function readSize(written: string): number {
  const text = written
    .replace(/[¼½¾⅛⅜]/, ' $&')
    .normalize('NFKC')
    .replace('⁄', '/')
    .replace(/\s*("|in)$/, '')
    .replace(/\s+/g, ' ')
    .trim();
  const [, whole, top, bottom] = /^(?:(\d+)[ -])?(\d+)\/(\d+)$/.exec(text) ?? [];
  return top ? Number(whole ?? 0) + Number(top) / Number(bottom) : Number(text);
}

/** The outside diameter in metres of a size such as `DN 350` or `NPS 14`. */
export function nominalDiameterM(size: string): number | undefined {
  const [, system, rest] = NOMINAL_SIZE.exec(size) ?? [];
  const isDn = system?.toUpperCase() === 'DN';
  const wanted = readSize(rest?.trim() ?? '');
  const row = SIZES.find(([dn, nps]) => (isDn ? dn : nps) === wanted);
  return row && (isDn ? row[2] : (row[3] ?? row[2])) / 1000;
}

/** The DN whose outside diameter is nearest. */
export function nearestDn(pipeDiameterM: number): number {
  const distance = (outsideMm: number): number => Math.abs(Math.log((pipeDiameterM * 1000) / outsideMm));
  return SIZES.reduce((best, row) => (distance(row[2]) < distance(best[2]) ? row : best))[0];
}
