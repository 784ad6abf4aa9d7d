import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Region, ThermogramView } from '../../../http/types.js';
import { useFormat } from '../../common/hooks.js';

type Pixel = readonly [x: number, y: number];

function between([x1, y1]: Pixel, [x2, y2]: Pixel): Region {
  return { x: Math.min(x1, x2), y: Math.min(y1, y2), width: Math.abs(x2 - x1) + 1, height: Math.abs(y2 - y1) + 1 };
}

/** The image with its scale and hot spots. A drag with a mouse or a finger draws the region. */
export function RegionPicker({ view, onDrawn }: { view: ThermogramView; onDrawn(region: Region): void }): VNode {
  const format = useFormat();
  const start = useRef<Pixel | null>(null);
  const [drawn, setDrawn] = useState<{ on: ThermogramView; region: Region } | null>(null);
  const { width, height } = view;
  const pixelOf = (event: PointerEvent): Pixel => {
    const box = (event.currentTarget as HTMLElement).getBoundingClientRect();
    const within = (share: number, count: number): number =>
      Math.min(Math.max(Math.floor(share * count), 0), count - 1);
    return [
      within((event.clientX - box.left) / box.width, width),
      within((event.clientY - box.top) / box.height, height),
    ];
  };
  const begin = (event: PointerEvent): void => {
    (event.currentTarget as HTMLElement).setPointerCapture(event.pointerId);
    start.current = pixelOf(event);
  };
  const move = (event: PointerEvent): void => {
    if (start.current) setDrawn({ on: view, region: between(start.current, pixelOf(event)) });
  };
  const cancel = (): void => {
    start.current = null;
  };
  const end = (event: PointerEvent): void => {
    if (start.current) onDrawn(between(start.current, pixelOf(event)));
    cancel();
  };
  const across = (pixels: number): string => `${(100 * pixels) / width}%`;
  const down = (pixels: number): string => `${(100 * pixels) / height}%`;
  const region = drawn?.on === view ? drawn.region : view.region;
  return (
    <>
      <div class="thermogram" onPointerDown={begin} onPointerMove={move} onPointerUp={end} onPointerCancel={cancel}>
        <img src={`data:image/png;base64,${view.picture}`} alt="The thermogram" draggable={false} />
        <div
          class="region"
          style={{
            left: across(region.x),
            top: down(region.y),
            width: across(region.width),
            height: down(region.height),
          }}
        />
        {view.hotSpots.map(({ x, y }) => (
          <div key={`${x} ${y}`} class="spot" style={{ left: across(x + 0.5), top: down(y + 0.5) }} />
        ))}
      </div>
      <div class="colour-scale hint">
        <span class="nowrap">{format.text('temperature', view.scaleC[0])}</span>
        <img src={`data:image/png;base64,${view.scalePicture}`} alt="The scale of colours" />
        <span class="nowrap">{format.text('temperature', view.scaleC[1])}</span>
      </div>
    </>
  );
}
