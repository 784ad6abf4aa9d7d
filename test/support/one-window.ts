import { finish } from '../../src/base/work.js';
import { evaluating } from '../../src/monitor/hours/evaluate.js';
import { aggregate } from '../../src/monitor/windows/inputs.js';
import { SampleBuffer } from '../../src/monitor/windows/series.js';
import { parsePlant } from '../../src/plant/load.js';

/** Each line's result for some inputs, with nothing learned. */
export function unlearned(plant, inputs) {
  const basis = {
    correlation: plant.convection,
    fitId: null,
    convectionUncertainty: 1,
    sections: new Map(),
    meterOffsetShare: 0,
    frozen: [],
  };
  return finish(evaluating(plant, plant.lines, inputs, undefined, () => basis));
}

/** One window of each line, by id, with nothing learned. A value is a number, or one for each equal part of the window. */
export function windowsAt(text, values) {
  const plant = typeof text === 'string' ? parsePlant(`site: { name: Works }\n${text}`) : text;
  const span = { startMs: Date.UTC(2025, 0, 1), endMs: Date.UTC(2025, 0, 1, 0, 10) };
  const buffer = new SampleBuffer();
  for (const [tag, value] of Object.entries(values)) {
    const steps = [value ?? []].flat();
    for (const [at, each] of steps.entries()) buffer.of(tag).add(span.startMs + (600_000 * at) / steps.length, each);
  }
  const results = unlearned(plant, aggregate(plant, buffer, span));
  return Object.fromEntries(results.map(({ line, window, streams }) => [line.id, { ...window, streams }]));
}
