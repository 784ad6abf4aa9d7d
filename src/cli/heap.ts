import { setFlagsFromString } from 'node:v8';

/**
 * For a command that runs for long. On a machine with memory to spare, V8 lets the heap grow by 300 % of what is in use
 * before it collects. Less costs more CPU.
 */
export function limitHeapGrowth(percent: number): void {
  setFlagsFromString(`--heap-growing-percent=${percent}`);
}
