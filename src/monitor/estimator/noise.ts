/** Learns the size and the memory of a channel's noise from its own residuals. */

import { clamp } from '../../base/statistics.js';
import { MINUTE_MS } from '../../base/time.js';
import { YEAR_H } from './priors.js';
import type { Row } from './rows.js';

/** Deviations are in multiples of a row's `size`. */
export interface Noise {
  /** In the mean of ten minutes. */
  white: number;
  /** What lasts for hours, and for how many. */
  lasting: number;
  memoryH: number;
  /** What lasts for days. */
  slow: number;
  /** For how long it has lately been far out and then come back. */
  spikeMs: number;
  pieces: number;
  hours: number;
  /** The last piece's residual over its size, and the means of the last hours' and the last day's over their deviations. */
  lastPiece: number | null;
  lastHours: number;
  lastDay: number;
}

/** The shortest time that is judged. In less, the steam that a pipe holds matters. */
export const PIECE_MS = 10 * MINUTE_MS;

/**
 * For the balance: the noise of the real header behind `METER`, and half as much again until it is learned. The least
 * values keep a simulation without noise from making every rounding a fault. The slow part is bounded above, so that a
 * creeping fault can't pass for it.
 */
const SIZES = {
  balance: { white: [0.0003, 0.005, 1], lasting: [0.0002, 0.004, 1], slow: [0.0005, 0.0012, 0.003] },
  cooling: { white: [0.7, 2, 300], lasting: [0.3, 1.5, 300], slow: [0.4, 0.8, 3] },
} as const;

const MEMORY_H = { balance: [0.5, 2, 24], cooling: [0.5, 2, 8] } as const;
/**
 * The memory is set so that a residual owes nothing to the mean of so many before it. Held against the last alone, it
 * comes out twice too long, since an hour's mean is smoother than the noise, and a day's leak is then a fifth harder
 * to see. For a cooling, whose model is rougher, that caution is welcome.
 */
const COMPARED_HOURS = { balance: 3, cooling: 1 };

/** The learning follows the last weeks. It takes each residual as no more than 3 deviations, as a fault's first hours would be. */
const REMEMBERED = { pieces: 1000, hours: 400, spikesH: YEAR_H };
const MOST_DEVIATIONS = 3;

export type NoiseKind = keyof typeof SIZES;

export function newNoise(kind: NoiseKind): Noise {
  const { white, lasting, slow } = SIZES[kind];
  return {
    white: white[1],
    lasting: lasting[1],
    slow: slow[1],
    memoryH: MEMORY_H[kind][1],
    spikeMs: 0,
    pieces: 0,
    hours: 0,
    lastPiece: null,
    lastHours: 0,
    lastDay: 0,
  };
}

/** The part of a row's variance that the next row doesn't share. An unseen flow counts threefold, since it lasts for hours. */
export function whiteVariance({ white }: Noise, { ms, size, rough, unseen }: Row): number {
  return ((white * size) ** 2 * PIECE_MS) / ms + ((1000 * rough) / ms) ** 2 + (3 * unseen) ** 2;
}

const within = (value: number, [least, , most]: readonly [number, number, number]): number => clamp(value, least, most);

/** From one piece to the next, little but the white noise changes. */
export function learnFromPiece(noise: Noise, kind: NoiseKind, row: Row, residual: number): void {
  if (row.saturated) noise.pieces ||= 1;
  else if (noise.lastPiece !== null) {
    const squared = (residual - noise.lastPiece * row.size) ** 2 / (2 * whiteVariance(noise, row));
    const rate = 1 / Math.min(++noise.pieces + 3, REMEMBERED.pieces);
    noise.white = within(
      noise.white * Math.sqrt(1 + rate * (Math.min(squared, 2 * MOST_DEVIATIONS ** 2) - 1)),
      SIZES[kind].white,
    );
  }
  noise.lastPiece = row.saturated ? null : residual / row.size;
}

/** With the right noise, the residuals have a deviation of 1 and no memory. Each departure from that moves one setting. */
export function learnFromHour(noise: Noise, kind: NoiseKind, deviations: number): void {
  const now = clamp(deviations, -MOST_DEVIATIONS, MOST_DEVIATIONS);
  const rate = 1 / Math.min(++noise.hours + 12, REMEMBERED.hours);
  noise.lasting = within(noise.lasting * Math.exp(rate * (now * now - 1)), SIZES[kind].lasting);
  const hours = COMPARED_HOURS[kind];
  noise.memoryH = within(
    noise.memoryH * Math.exp(2 * rate * now * noise.lastHours * Math.sqrt(2 * hours - 1)),
    MEMORY_H[kind],
  );
  // The mean of a day has a deviation of 1/√48.
  noise.slow = within(
    noise.slow * Math.exp(Math.min(rate, 0.01) * 0.5 * now * clamp(7 * noise.lastDay, -2, 2)),
    SIZES[kind].slow,
  );
  noise.spikeMs *= 1 - 1 / REMEMBERED.spikesH;
  noise.lastDay += (now - noise.lastDay) / 24;
  noise.lastHours += (now - noise.lastHours) / hours;
}
