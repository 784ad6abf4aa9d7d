/** A file's name as it goes into a survey's default id. The page uses it too. */
export function fileStem(name: string): string {
  return name.replace(/(\.\w{2,4})?(\.gz)?$/i, '').replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, '-');
}
