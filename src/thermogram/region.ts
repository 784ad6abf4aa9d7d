import { InputError } from '../base/errors.js';
import { quoted } from '../tables/row.js';
import type { Thermogram } from './thermogram.js';

/** In pixels of the thermal image, which may be coarser than the JPEG's picture. 0,0 is the top left. */
export interface Region {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** `x,y,width,height`, or `x,y` for one pixel. Spaces or semicolons do as well as commas. */
export function parseRegion(text: string): Region {
  const parts = text
    .trim()
    .replace(/^[[(]\s*|\s*[\])]$/g, '')
    .split(/\s*[,;]\s*|\s+/);
  const [x = 0, y = 0, width = 1, height = 1] = parts.map(Number);
  if ((parts.length === 2 || parts.length === 4) && parts.every((part) => /^\d{1,5}$/.test(part)) && width * height > 0)
    return { x, y, width, height };
  throw new InputError(
    `${quoted(text)} is not a region. Write x,y,width,height in whole pixels from the top left, such as 40,30,80,20.`,
  );
}

export function regionText({ x, y, width, height }: Region): string {
  return `${x},${y},${width},${height}`;
}

/** The region, checked against the image; without one, the whole image. */
export function regionIn({ name, width, height }: Thermogram, wanted?: Region | string): Region {
  const region = typeof wanted === 'string' ? (wanted.trim() === '' ? undefined : parseRegion(wanted)) : wanted;
  if (!region) return { x: 0, y: 0, width, height };
  const isWhole = [region.x, region.y, region.width - 1, region.height - 1].every((n) => Number.isInteger(n) && n >= 0);
  if (isWhole && region.x + region.width <= width && region.y + region.height <= height) return region;
  throw new InputError(
    `${name}: The region ${regionText(region)} is not inside the thermal image, which has ${width}×${height} pixels. Write x,y,width,height in those pixels.`,
  );
}

/** Visits each pixel's place in the image's arrays. */
export function eachPixel({ width }: Thermogram, region: Region, visit: (index: number) => void): void {
  for (let y = region.y; y < region.y + region.height; y++)
    for (let x = region.x; x < region.x + region.width; x++) visit(y * width + x);
}
