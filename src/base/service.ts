/** A part of the daemon that runs beside the live loop. Its constructor only stores; `start` and `stop` own its timers. */
export interface Service {
  start(): void;
  stop(): Promise<void> | void;
}
