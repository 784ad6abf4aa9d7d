/** A mistake in what the user gave us. The command line prints its message alone and exits with 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Such as ENOSPC or SQLITE_BUSY. Empty for an error without one. */
export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | null)?.code ?? '');
}

export const FULL_DISK = 'The disk is full. Free some space, and try again.';

/** By its message, which an error that wraps it repeats. */
export function isFullDisk(error: unknown): boolean {
  return /\b(ENOSPC|EDQUOT):|database or disk is full/.test(messageOf(error));
}
