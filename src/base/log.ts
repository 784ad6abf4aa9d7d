import { destination, type Logger, pino, stdTimeFunctions } from 'pino';

export type Log = Logger;

/** JSON lines on standard error. */
export function createLog(level: string = 'info'): Log {
  const stream = destination({ fd: 2, sync: true });
  // A log on a full disk must not take the daemon down with it.
  stream.on('error', () => undefined);
  return pino({ level, base: undefined, timestamp: stdTimeFunctions.isoTime }, stream);
}
