/** Results go to standard output; progress and notes go to standard error. */
import { fstatSync, writeFileSync } from 'node:fs';
import { codeOf, FULL_DISK, isFullDisk } from '../base/errors.js';

/** Makes output that can't be written whole end the command as a failure, with the reason. */
export function guardOutput(): void {
  const { stdout } = process;
  // Node.js takes a short write to a file, the first sign of a full disk, for a whole one.
  if (fstatSync(stdout.fd).isFile())
    stdout._write = (chunk: Buffer, _encoding, done) => {
      try {
        writeFileSync(stdout.fd, chunk);
      } catch (error) {
        return done(error as Error);
      }
      done();
    };
  stdout.on('error', (error: Error) => {
    // A reader such as `head` may close the pipe early.
    if (codeOf(error) === 'EPIPE') process.exit(0);
    note(`The output is incomplete: ${error.message}.${isFullDisk(error) ? `\n${FULL_DISK}` : ''}`);
    process.exit(1);
  });
  // With nowhere to put its notes, a command still does its work.
  process.stderr.on('error', () => undefined);
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function note(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** An unknown value shows as a dash, never as 0. */
export function fixed(value: number | null | undefined, digits = 0): string {
  return value == null ? '–' : value.toFixed(digits).replace(/^-(?=[0.]+$)/, '');
}

/** Columns of numbers are aligned to the right, others to the left. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const all = [header, ...rows].map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, ' ')));
  const widths = header.map((_, column) => all.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0));
  const numeric = header.map((_, column) => rows.every((row) => /^([-+±]?[\d.]|–$|$)/.test(row[column] ?? '')));
  const pad = (cell: string, column: number): string =>
    numeric[column] ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0);
  return all.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}
