import { setFlagsFromString } from 'node:v8';

/** For a command that runs for long. On a machine with memory to spare, V8 lets the heap grow to four times what is in use before it collects. */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=50');
}
