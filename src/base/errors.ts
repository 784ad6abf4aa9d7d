/** A mistake in what the user gave us. The command line prints its message alone and exits with 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
