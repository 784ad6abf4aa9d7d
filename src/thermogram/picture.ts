/** A thermogram in false colours. */
import { toCelsius } from '../physics/constants.js';
import { Canvas, type Colour, LETTER_HEIGHT, LETTER_WIDTH } from './canvas.js';
import { hotSpots, type Measurement, measure, type Spot } from './measure.js';
import type { Thermogram } from './thermogram.js';

/** The temperatures at the two ends of the colours. */
export interface Scale {
  lowK: number;
  highK: number;
}

const BLACK: Colour = [0, 0, 0];
const WHITE: Colour = [255, 255, 255];
const UNKNOWN: Colour = [128, 128, 128];
const MARGIN = 16;
const BAR_WIDTH = 20;

/** The "iron" colours that thermographers know. They get lighter all the way, so they survive a grey print. */
const STOPS: readonly Colour[] = [
  [0, 0, 16],
  [50, 0, 130],
  [150, 0, 155],
  [215, 55, 70],
  [245, 130, 0],
  [255, 205, 20],
  [255, 255, 230],
];

const PALETTE = Array.from({ length: 256 }, (_, level): Colour => {
  const place = (level / 256) * (STOPS.length - 1);
  const [from, to] = STOPS.slice(Math.floor(place)) as [Colour, Colour];
  const mix = (channel: 0 | 1 | 2): number => Math.round(from[channel] + (place % 1) * (to[channel] - from[channel]));
  return [mix(0), mix(1), mix(2)];
});

function colourOf(temperatureK: number, { lowK, highK }: Scale): Colour {
  return PALETTE[Math.round(255 * Math.min(Math.max((temperatureK - lowK) / (highK - lowK), 0), 1))] ?? UNKNOWN;
}

/** From the image's coldest pixel to its hottest, and at least 1 K wide. */
export function scaleOf(thermogram: Thermogram): Scale {
  const { minK, maxK } = measure(thermogram);
  const padK = Math.max(1 - (maxK - minK), 0) / 2;
  return { lowK: minK - padK, highK: maxK + padK };
}

function paint(canvas: Canvas, thermogram: Thermogram, scale: Scale, margin: number, zoom: number): void {
  const { width, temperaturesK } = thermogram;
  for (let index = 0; index < temperaturesK.length; index++) {
    const colour = colourOf(temperaturesK[index] as number, scale);
    canvas.fill(margin + (index % width) * zoom, margin + Math.floor(index / width) * zoom, zoom, zoom, colour);
  }
}

function drawScale(canvas: Canvas, left: number, height: number, scale: Scale): void {
  const [lowC, highC] = [toCelsius(scale.lowK), toCelsius(scale.highK)];
  for (let y = 0; y < height; y++)
    canvas.fill(left, MARGIN + y, BAR_WIDTH, 1, colourOf(scale.highK - ((highC - lowC) * y) / (height - 1), scale));
  canvas.frame(left, MARGIN, BAR_WIDTH, height, BLACK);
  const label = (degrees: number, text: string): void => {
    const y = MARGIN + Math.round(((highC - degrees) / (highC - lowC)) * (height - 1));
    canvas.fill(left + BAR_WIDTH, y, 6, 1, BLACK);
    canvas.write(left + BAR_WIDTH + 10, y - LETTER_HEIGHT / 2, `${text}°C`, BLACK);
  };
  for (const end of [lowC, highC]) label(end, end.toFixed(1));
  const room = ((highC - lowC) * 1.5 * LETTER_HEIGHT) / height;
  const step = [0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200].find((each) => each >= 2.5 * room) ?? 500;
  for (let tick = Math.ceil((lowC + room) / step); tick * step < highC - room; tick++)
    label(tick * step, (tick * step).toFixed(step < 1 ? 1 : 0));
}

/** A cross with an open centre, and the temperature on whichever side has room. */
function drawSpot(canvas: Canvas, spot: Spot, zoom: number, width: number): void {
  const [x, y] = [spot.x, spot.y].map((at) => MARGIN + Math.floor((at + 0.5) * zoom)) as [number, number];
  for (const [grow, colour] of [
    [1, BLACK],
    [0, WHITE],
  ] as const) {
    for (const offset of [-12, 4]) {
      canvas.fill(x + offset - grow, y - 1 - grow, 8 + 2 * grow, 2 + 2 * grow, colour);
      canvas.fill(x - 1 - grow, y + offset - grow, 2 + 2 * grow, 8 + 2 * grow, colour);
    }
  }
  const text = `${toCelsius(spot.temperatureK).toFixed(1)}°C`;
  const boxWidth = text.length * LETTER_WIDTH + 6;
  const left = x + 16 + boxWidth <= MARGIN + width ? x + 16 : x - 16 - boxWidth;
  canvas.fill(left, y - LETTER_HEIGHT / 2 - 3, boxWidth, LETTER_HEIGHT + 6, BLACK);
  canvas.write(left + 4, y - LETTER_HEIGHT / 2, text, WHITE);
}

/** A PNG with one dot for each pixel and nothing else, for a page that draws on it. */
export function plainPicture(thermogram: Thermogram, scale: Scale = scaleOf(thermogram)): Buffer {
  const canvas = new Canvas(thermogram.width, thermogram.height, UNKNOWN);
  paint(canvas, thermogram, scale, 0, 1);
  return canvas.png();
}

/** A PNG with the scale, the measured region and its hot spots. */
export function picture(thermogram: Thermogram, measurement: Measurement = measure(thermogram)): Buffer {
  const scale = scaleOf(thermogram);
  const zoom = Math.ceil(640 / Math.max(thermogram.width, thermogram.height));
  const [width, height] = [thermogram.width * zoom, thermogram.height * zoom];
  const barHeight = Math.max(height, 120);
  const canvas = new Canvas(width + 3 * MARGIN + BAR_WIDTH + 8 * LETTER_WIDTH, barHeight + 2 * MARGIN, WHITE);
  paint(canvas, thermogram, scale, MARGIN, zoom);
  drawScale(canvas, width + 2 * MARGIN, barHeight, scale);
  const { region } = measurement;
  if (region.width < thermogram.width || region.height < thermogram.height) {
    for (const [grow, colour] of [BLACK, WHITE, WHITE, BLACK].entries()) {
      const [left, top] = [MARGIN + region.x * zoom - grow, MARGIN + region.y * zoom - grow];
      canvas.frame(left, top, region.width * zoom + 2 * grow, region.height * zoom + 2 * grow, colour);
    }
  }
  for (const spot of hotSpots(thermogram, measurement).reverse()) drawSpot(canvas, spot, zoom, width);
  return canvas.png();
}
