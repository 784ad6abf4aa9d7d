// December's report for 50 lines of 6 sections at 10-minute windows, with the year to date and last December.
// `node bench/report.js DIR` keeps the plant file, the record and the report in DIR.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { finish } from '../dist/base/work.js';
import { loadPlant } from '../dist/plant/load.js';
import { monthSpan } from '../dist/report/common/month.js';
import { ReportMaker } from '../dist/report/maker.js';
import { Store } from '../dist/store/store.js';
import { result } from './result.js';

const LINES = 50;
const SECTIONS = 6;
const WINDOW_MS = 600_000;

const count = (length, make) => Array.from({ length }, (_, index) => make(index));

const plantFile = {
  site: { name: 'Benchmark', timezone: 'Europe/Sofia', heatPrice: '9.5 EUR/GJ', co2: '62 kg/GJ', simulated: true },
  weather: { airTemperature: '5 °C', windSpeed: '3 m/s' },
  lines: count(LINES, (line) => ({
    id: `L${line + 1}`,
    sources: [{ id: 'in', heat: '40 MW' }],
    consumers: [{ id: 'out', heat: '39 MW' }],
    sections: count(SECTIONS, (section) => ({
      id: `L${line + 1}-${section + 1}`,
      length: '500 m',
      pipeDiameter: '324 mm',
      insulation: [{ conductivity: '0.07 W/(m·K)', thickness: '150 mm' }],
    })),
  })),
};

function windowOf(line, at, startMs) {
  const airC = 5 + 6 * Math.sin(startMs / 2e8);
  const modelW = (6e5 + 9e3 * at) * (1 - airC / 250);
  const measuredW = modelW * (1 + 0.05 * Math.sin(startMs / 3e7 + at));
  const rounded = (value) => Math.round(value * 1e6) / 1e6;
  return {
    line: line.id,
    startMs,
    endMs: startMs + WINDOW_MS,
    quality: 'good',
    reasons: [],
    fit: null,
    coverage: 1,
    sourcesW: 4e7,
    boilersW: 0,
    consumersW: 4e7 - measuredW,
    measuredW,
    measuredUncertaintyW: 5e5,
    wallW: modelW,
    wallUncertaintyW: 5e4,
    imbalanceW: measuredW - modelW,
    imbalanceKgPerS: 0.01,
    storedW: 12.5,
    reconciledW: modelW + 2e4,
    reconciledUncertaintyW: modelW / 10,
    account: {
      wallW: modelW,
      leakW: 2e4,
      unmeteredW: 0,
      condensateW: 0,
      storedW: 12.5,
      meterErrorW: measuredW - modelW - 2e4,
    },
    modelW,
    modelUncertaintyW: modelW / 5,
    baselineW: modelW,
    expectedW: modelW,
    inflowKgPerS: 13.1,
    convectiveW: 0.7 * modelW,
    radiativeW: 0.2 * modelW,
    supportsW: 0.1 * modelW,
    airC,
    radiantC: airC,
    windMPerS: 3 + 2 * Math.sin(startMs / 7e7),
    windDirectionDeg: 123.4,
    sections: line.sections.map(({ id }) => ({
      id,
      lossW: rounded(modelW / SECTIONS),
      baselineW: rounded(modelW / SECTIONS),
      basis: 'design',
      surfaceC: rounded(airC + 15),
      resistanceMKPerW: 1.234567,
      fluidC: 251.234567,
      windAngleFactor: 0.734567,
    })),
  };
}

const kept = process.argv[2];
const folder = kept ?? mkdtempSync(join(tmpdir(), 'steamloss-bench-'));
try {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'plant.yaml'), JSON.stringify(plantFile));
  const plant = loadPlant(join(folder, 'plant.yaml'));
  const store = new Store(folder);
  for (const month of ['2024-12', ...count(12, (at) => `2025-${String(at + 1).padStart(2, '0')}`)]) {
    const { startMs, endMs } = monthSpan(month, plant.site.timezone);
    store.transaction(() => {
      for (let timeMs = startMs; timeMs < endMs; timeMs += WINDOW_MS)
        for (const [at, line] of plant.lines.entries()) store.windows.save(windowOf(line, at, timeMs));
      finish(store.packing(endMs));
    });
  }
  store.close();

  // As the daemon does it: the time includes starting the other process and filing the four formats.
  const stalls = monitorEventLoopDelay({ resolution: 5 });
  stalls.enable();
  const startedMs = performance.now();
  const { report } = await new ReportMaker(plant, { folder }).make('2025-12');
  const seconds = (performance.now() - startedMs) / 1000;
  stalls.disable();
  if (report.lines.length !== LINES || !report.previousYear || report.yearToDate.length !== 12)
    throw new Error('The report is not whole.');
  result(`Report for ${LINES} lines, four formats`, seconds, 's', 10);
  result("Longest stall of the daemon's loop meanwhile", stalls.max / 1e6, 'ms', 250);
} finally {
  if (!kept) rmSync(folder, { recursive: true, force: true });
}
