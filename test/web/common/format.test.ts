import { describe, expect, it } from 'vitest';
import { Format } from '../../../src/web/common/format.js';
import { timeTicks } from '../../../src/web/common/time-axis.js';
import { explainReasons } from '../../../src/web/components/words.js';

const metric = new Format('metric', 'Europe/Sofia', 101_325);
const us = new Format('us', 'America/Chicago', 101_325);
const plain = (text) => text.replace(/\s/g, ' ');

describe('quantities', () => {
  it.each([
    ['power', 1_000_000, '1 000 kW', '3.41 MMBtu/h'],
    ['power', -2340, '−2.3 kW', '−0.0080 MMBtu/h'],
    ['power', 0, '0 kW', '0.00 MMBtu/h'],
    ['power', null, '–', '–'],
    ['energy', 259.2, '259 GJ', '246 MMBtu'],
    ['temperature', 250, '250.0 °C', '482.0 °F'],
    ['temperature', -0.01, '0.0 °C', '32.0 °F'],
    ['temperatureDifference', 10, '10.0 K', '18.0 °F'],
    ['pressure', 1_101_325, '10.00 barg', '145.0 psig'],
    ['flow', 10, '36.00 t/h', '79.37 klb/h'],
    ['enthalpy', 2_326_000, '2 326.0 kJ/kg', '1 000.0 Btu/lb'],
    ['lossPerLength', 100, '100 W/m', '104 Btu/(h·ft)'],
    ['coefficient', 5.678, '5.7 W/(m²·K)', '1.00 Btu/(h·ft²·°F)'],
  ])('%s of %s reads %s and %s', (quantity, value, inMetric, inUs) => {
    expect([metric, us].map((format) => plain(format.text(quantity, value)))).toEqual([inMetric, inUs]);
  });
});

describe('times', () => {
  const ticks = (format, from, to, most) => [
    ...timeTicks(format, { startMs: Date.parse(from), endMs: Date.parse(to) }, most),
  ];

  it("are on the site's clock", () => {
    expect([metric, us].map((format) => format.dateTime('2026-07-01T02:30Z'))).toEqual([
      '2026-07-01 05:30',
      '2026-06-30 21:30',
    ]);
  });

  it('tick at local midnight on both sides of a clock change', () => {
    expect(ticks(metric, '2026-03-28T12:00Z', '2026-03-30T12:00Z', 2)).toEqual([
      [Date.parse('2026-03-28T22:00Z'), '29 Mar'],
      [Date.parse('2026-03-29T21:00Z'), '30 Mar'],
    ]);
  });

  it('have no tick in the hour that is skipped', () => {
    const labels = ticks(metric, '2026-03-28T23:00Z', '2026-03-29T02:00Z', 3).map(([, label]) => label);
    expect(labels).toEqual(['01:00', '02:00', '04:00', '05:00']);
  });

  it('tick on the first of the month over a year', () => {
    const labels = ticks(us, '2025-11-15', '2026-11-15', 5).map(([, label]) => label);
    expect(labels).toEqual(['Jan 2026', 'Apr 2026', 'Jul 2026', 'Oct 2026']);
  });
});

it('says each kind of reason once, with all that it is about', () => {
  expect(explainReasons(['missing-tag: A', 'rain', 'missing-tag: B: 2'])).toEqual([
    'The tag has no value in the window: A, B: 2.',
    'It rains, or all jackets are suddenly cold as if it did, so their readings are not used.',
  ]);
});

it.each([
  [1_337_000, 183_000, '1 340 ± 180 kW'],
  [1_337_000, 620_000, '1 300 ± 600 kW'],
  [8_844_400, 4_050_000, '9 000 ± 4 000 kW'],
  [9_260, 1_240, '9.3 ± 1.2 kW'],
  [1_337_000, null, '1 337 kW'],
  [null, 183_000, '–'],
])('rounds %d ± %d W to what is known', (value, uncertainty, text) => {
  expect(new Format('metric', 'UTC', 101_325).known('power', value, uncertainty).text.replace(/\s/g, ' ')).toBe(text);
});
