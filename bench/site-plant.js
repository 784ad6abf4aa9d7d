// A simulated site of any size, for the benchmarks of the record. A line has five streams and five jacket sensors.
export const TAGS_PER_LINE = 20;

const count = (length, make) => Array.from({ length }, (_, index) => make(index));

const stream = (flow, bar, celsius) => ({ F: ['t/h', flow], P: ['barg', bar], T: ['°C', celsius] });
const INSTRUMENTS = {
  source: stream(40, 10, 280),
  boiler: stream(8, 10, 275),
  a: stream(16, 9.6, 270),
  b: stream(16, 9.4, 266),
  c: stream(15.9, 9.2, 262),
  jackets: Object.fromEntries(count(5, (index) => [`J${index}`, ['°C', 24 + index]])),
};

/** Of every 100 lines, the linked groups end after these: there are groups of 50, 20, 10, 10, 5, 3 and 2. */
const GROUP_ENDS = [50, 70, 80, 90, 95, 98, 100];
const feedsNext = (line, lineCount) => line + 1 < lineCount && !GROUP_ENDS.includes((line % 100) + 1);
const FEEDING = { ...INSTRUMENTS, c: stream(7.9, 9.2, 262) };

/** Each device sends its tags in one message, at its own moment within the second. */
export function devicesOf(lineCount, linked = false) {
  const ofLines = count(lineCount, (line) =>
    Object.entries(linked && feedsNext(line, lineCount) ? FEEDING : INSTRUMENTS).map(([name, fields]) => [
      `L${line}-${name}`,
      fields,
    ]),
  ).flat();
  return [...ofLines, ['mast', { AIR: ['°C', 10], WIND: ['m/s', 3] }]].map(([topic, fields], index) => ({
    topic,
    offsetMs: (index * 167) % 1000,
    tags: Object.entries(fields).map(([field, [unit, typical]]) => ({
      name: `${topic}-${field}`,
      field,
      unit,
      typical,
    })),
  }));
}

/** Noise on everything, and weather that changes over hours, with the jackets following it. */
export function readingOf({ field, typical }, timeMs) {
  const wind = 1 + 0.7 * Math.sin(timeMs / 5e6);
  const mean =
    field === 'WIND' ? typical * wind : field.startsWith('J') ? 10 + (typical - 10) / Math.sqrt(wind) : typical;
  return Math.round(mean * (1 + Math.random() / 500) * 1e4) / 1e4;
}

const meteredOn = (id) => (name) => ({
  id: name,
  flow: `${id}-${name}-F`,
  pressure: `${id}-${name}-P`,
  temperature: `${id}-${name}-T`,
});

/** Within each group, every line feeds the next through what would be that line's boiler meter. */
function linksOf(lineCount) {
  return count(lineCount, (line) => line)
    .filter((line) => line > 0 && feedsNext(line - 1, lineCount))
    .map((line) => ({
      ...meteredOn(`L${line}`)('boiler'),
      id: `to-L${line}`,
      from: `L${line - 1}`,
      after: `L${line - 1}-0`,
      to: `L${line}`,
    }));
}

function lineOf(id, emissivity, links) {
  const metered = meteredOn(id);
  const sections = count(5, (index) => ({
    id: `${id}-${index}`,
    length: '300 m',
    pipeDiameter: 'DN 350',
    insulation: [{ material: 'glass-wool', thickness: '150 mm' }],
    emissivity,
    surfaceTemperature: `${id}-jackets-J${index}`,
  }));
  return {
    id,
    sources: [metered('source')],
    boilers: links.some(({ to }) => to === id) ? [] : [metered('boiler')],
    consumers: ['a', 'b', 'c'].map(metered),
    sections,
  };
}

export function plantFile(lineCount, { url = 'mqtt://127.0.0.1:1', emissivity = 0.3, linked = false, ...more } = {}) {
  const links = linked ? linksOf(lineCount) : [];
  const tags = devicesOf(lineCount).flatMap(({ topic, tags: own }) =>
    own.map(({ name, field, unit }) => [name, { unit, from: 'bus', topic, field, timeField: 't' }]),
  );
  const settings = {
    site: { name: 'Benchmark', simulated: true, latitude: 42.5, longitude: 27.3, heatPrice: '9.5 EUR/GJ' },
    http: { port: 0 },
    connections: { bus: { type: 'mqtt', url } },
    tags: Object.fromEntries(tags),
    weather: { airTemperature: 'mast-AIR', windSpeed: 'mast-WIND' },
    lines: count(lineCount, (line) => lineOf(`L${line}`, emissivity, links)),
    links,
    ...more,
  };
  return JSON.stringify(settings, null, 1);
}

/** Calls `push` with every tag's readings over a span. */
export function sample(devices, { startMs, endMs }, stepMs, push) {
  for (let atMs = startMs; atMs < endMs; atMs += stepMs)
    for (const { offsetMs, tags } of devices)
      for (const tag of tags) push(tag.name, atMs + offsetMs, readingOf(tag, atMs));
}
