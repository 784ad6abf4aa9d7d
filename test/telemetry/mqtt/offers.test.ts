/** Each payload has the shape in its maker's documentation. What `browse` prints is pasted, and fed the next message. */
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parsePlant } from '../../../src/plant/load.js';
import { OfferBook } from '../../../src/telemetry/mqtt/offers.js';
import { Router } from '../../../src/telemetry/mqtt/router.js';
import { offeredTags, tagLine } from '../../../src/telemetry/offered-tags.js';
import { messageOf, NOON, read } from './readings.js';

const LATER = NOON + 5000;
const iso = (timeMs) => new Date(timeMs).toISOString().replace('Z', '0000Z');
const BAD = { Symbol: 'BadSensorFailure', Code: 2156658688 };
const UNKNOWN = [LATER, Number.NaN];

function browse(topic, payloads) {
  const book = new OfferBook('Europe/Sofia');
  for (const payload of payloads) book.take(messageOf(payload, { topic }));
  return offeredTags(book.list(), 'gw', new Map());
}

function pasteAndRead(offered, topic, payloads) {
  const { tags } = parsePlant(`site: { name: Test, timezone: Europe/Sofia }
connections: { gw: { type: mqtt, url: "mqtt://127.0.0.1" } }
lines: [{ id: MP, sources: [{ id: in, heat: 2 MW }], consumers: [{ id: out, heat: 1 MW }] }]
tags:\n${offered.map((tag) => tagLine(tag, 'gw').replace('"?"', '°C')).join('\n')}`);
  const got = {};
  const router = new Router([...tags.values()], 'Europe/Sofia', ({ name }) => ({
    take: (readings) =>
      Object.assign(got, {
        [name]: [...(got[name] ?? []), ...readings.flatMap(({ timeMs, value }) => [timeMs, value])],
      }),
    warn: (warning) => expect.fail(warning),
  }));
  for (const payload of payloads)
    expect(router.route(messageOf(payload, { topic, receivedMs: LATER }))).toBeUndefined();
  return got;
}

const kepware = (t, ...values) => ({
  timestamp: t + 300,
  values: values.map(([id, v, q = true]) => ({ id, v, q, t })),
});
const dataValue = (t, Value, more) => ({ Value, SourceTimestamp: iso(t), ServerTimestamp: iso(t + 1), ...more });
const pubSub = (t, ...writers) => ({
  MessageId: String(t),
  MessageType: 'ua-data',
  PublisherId: 'plc-1',
  Messages: writers.map(([DataSetWriterId, Payload]) => ({
    DataSetWriterId,
    SequenceNumber: t % 97,
    MetaDataVersion: { MajorVersion: 1, MinorVersion: 0 },
    Timestamp: iso(t + 9),
    Payload,
  })),
});
const sample = (t, name, value, more) => ({
  NodeId: `nsu=urn:plant;s=${name}`,
  EndpointUrl: 'opc.tcp://plc:4840/',
  DisplayName: name,
  Value: dataValue(t, value, more),
  SequenceNumber: t % 97,
});
const siemens = (t, ...vals) => ({
  seq: t % 97,
  mdHashVer: 123,
  vals: vals.map(([id, val, qc = 3]) => ({ id, val, ts: iso(t), qc })),
});
const metric = (t, line, fields) => ({ fields, name: 'steam', tags: { host: 'edge', line }, timestamp: t / 1000 });
const uplink = (t, devEui, object) => ({
  deduplicationId: `3ac7e3c4-${t}`,
  time: iso(t).replace('Z', '+00:00'),
  deviceInfo: { tenantName: 'Plant', deviceName: 'Jacket', devEui, tags: { key: 'value' } },
  devAddr: '00189440',
  dr: 1,
  fCnt: t % 97,
  fPort: 1,
  data: '1234',
  object,
  rxInfo: [{ gatewayId: '0016c001f153a14c', uplinkId: t % 89, rssi: -36, snr: 10.5 }],
  txInfo: { frequency: 867100000 },
});
const tasmota = (clock, ...probes) => ({
  Time: `2026-03-31T${clock}`,
  ...Object.fromEntries(probes.map(([Id, Temperature], index) => [`DS18B20-${index + 1}`, { Id, Temperature }])),
  TempUnit: 'C',
});

it.each([
  {
    shape: 'Kepware IoT Gateway',
    first: [kepware(NOON, ['Ch.PLC.A', 250], ['Ch.PLC.B', 900], ["Ch.PLC.O'C", 5])],
    offers: { 'Ch.PLC.A': 250, 'Ch.PLC.B': 900, "Ch.PLC.O'C": 5 },
    next: [kepware(LATER, ["Ch.PLC.O'C", 0, false], ['Ch.PLC.B', 910])],
    readings: { 'Ch.PLC.B': [LATER, 910], "Ch.PLC.O'C": UNKNOWN },
  },
  {
    shape: 'OPC UA PubSub',
    first: [
      pubSub(
        NOON,
        [1, { T: dataValue(NOON, 250), 'P-1': dataValue(NOON, undefined, { StatusCode: BAD }) }],
        [2, { T: dataValue(NOON, 900) }],
      ),
    ],
    offers: { '1.Payload.T': 250, 'P-1': null, '2.Payload.T': 900 },
    next: [
      [
        pubSub(LATER, [2, { T: dataValue(LATER, 0, { Status: BAD }) }]),
        pubSub(LATER, [1, { 'P-1': dataValue(LATER, 9) }]),
      ],
    ],
    readings: { '2.Payload.T': UNKNOWN, 'P-1': [LATER, 9] },
  },
  {
    shape: 'OPC UA PubSub with bare and with reversible values',
    first: [pubSub(NOON, [1, { A: 250, B: dataValue(NOON, { Type: 11, Body: 900 }) }])],
    offers: { A: 250, B: 900 },
    next: [pubSub(LATER, [1, { A: 251, B: dataValue(LATER, undefined, { StatusCode: BAD.Code }) }])],
    readings: { A: [LATER + 9, 251], B: UNKNOWN },
  },
  {
    shape: "OPC Publisher's samples",
    first: [sample(NOON, 'A', 250), [sample(NOON, 'B', 900), sample(NOON, 'A', 250)]],
    offers: { A: 250, B: 900 },
    next: [[sample(LATER, 'B', 910)], sample(LATER, 'A', 0, { StatusCode: BAD })],
    readings: { B: [LATER, 910], A: UNKNOWN },
  },
  {
    shape: 'Siemens Industrial Edge',
    first: [
      siemens(NOON, ['101', 250], ['102', 900, 2]),
      {
        seq: 1,
        hashVersion: 123,
        connections: [
          {
            name: 'S7',
            dataPoints: [
              {
                topic: 'gw',
                dataPointDefinitions: [
                  { name: 'A', id: '101' },
                  { name: 'B', id: '102' },
                ],
              },
            ],
          },
        ],
      },
    ],
    offers: { A: 250, B: 900 },
    next: [siemens(LATER, ['102', 910], ['101', 251, 1]), { ...siemens(LATER, ['101', 7]), mdHashVer: 124 }],
    readings: { B: [LATER, 910], A: UNKNOWN },
  },
  {
    shape: 'Telegraf',
    first: [metric(NOON, 'HP', { flow: 36 }), metric(NOON, 'MP', { flow: 12 })],
    offers: { 'HP.fields.flow': 36, 'MP.fields.flow': 12 },
    next: [metric(LATER, 'MP', { flow: 13 }), metric(LATER, 'HP', { other: 1 })],
    readings: { 'MP.fields.flow': [LATER, 13] },
  },
  {
    shape: "Telegraf's batches, from its OPC UA input",
    first: [{ metrics: [metric(NOON, 'HP', { T: 300, Quality: 'The operation succeeded. StatusGood (0x0)' })] }],
    offers: { T: 300 },
    next: [
      {
        metrics: [
          metric(NOON, 'MP', { T: 7 }),
          metric(NOON, 'HP', { T: 301, Quality: 'OK (0x0)' }),
          metric(LATER, 'HP', { Quality: 'StatusBadSensorFailure (0x808C0000)' }),
        ],
      },
    ],
    readings: { T: [NOON, 301, ...UNKNOWN] },
  },
  {
    shape: 'ChirpStack',
    topic: 'application/17c82e96/device/0101010101010101/event/up',
    first: [uplink(NOON, '0101010101010101', { temperature: 41.5 })],
    offers: { temperature: 41.5 },
    next: [uplink(NOON, '0101010101010101', undefined), uplink(LATER, '0101010101010101', { temperature: 42 })],
    readings: { temperature: [LATER, 42] },
  },
  {
    shape: 'Tasmota, set to UTC+1',
    first: [tasmota('13:00:00', ['0A', 41], ['0B', 55])],
    offers: { '0A.Temperature': 41, '0B.Temperature': 55 },
    units: ['°C', '°C'],
    next: [tasmota('13:00:05', ['0B', 56])],
    readings: { '0B.Temperature': [LATER, 56] },
  },
  {
    shape: 'weewx',
    first: [{ dateTime: `${NOON / 1000}.0`, usUnits: '16.0', outTemp_C: '10.7', windSpeed_kph: '1.5', rain_cm: '0.0' }],
    offers: { outTemp_C: 10.7, windSpeed_kph: 1.5, rain_cm: 0 },
    units: ['°C', 'km/h', undefined],
    next: [{ dateTime: `${LATER / 1000}.0`, usUnits: '16.0', windSpeed_kph: '2.5', outTemp_C: 'None' }],
    readings: { windSpeed_kph: [LATER, 2.5], outTemp_C: UNKNOWN },
  },
  {
    shape: 'a batch',
    first: [
      [
        { ts: NOON - 1000, kw: 1 },
        { ts: NOON, kw: 2 },
      ],
    ],
    offers: { kw: 2 },
    next: [
      [
        { ts: NOON + 1, kw: 200 },
        { ts: NOON + 2, kw: 250 },
        { ts: LATER, kw: 300 },
      ],
    ],
    readings: { kw: [NOON + 1, 200, NOON + 2, 250, LATER, 300] },
  },
  {
    shape: 'a list whose ids have an unusual key',
    first: [{ time: NOON, data: [{ messstelle: 'A', value: 250, unit: '°C' }] }],
    offers: { A: 250 },
    units: ['°C'],
    next: [
      {
        time: LATER,
        data: [
          { messstelle: 'B', value: 900 },
          { messstelle: 'A', value: 251 },
        ],
      },
    ],
    readings: { A: [LATER, 251] },
  },
])('offers what is right when pasted for $shape', ({ topic = 'gw', first, offers, units, next, readings }) => {
  const offered = browse(topic, first);
  expect(Object.fromEntries(offered.map(({ name, value }) => [name, value]))).toEqual(offers);
  if (units) expect(offered.map(({ tagUnit }) => tagUnit)).toEqual(units);
  expect(pasteAndRead(offered, topic, next)).toEqual(readings);
});

it('reads back each number that it offers', () => {
  fc.assert(
    fc.property(fc.json(), (payload) => {
      for (const { address, value } of browse('t', [payload]))
        expect(read(payload, address).value).toBe(value ?? Number.NaN);
    }),
    { numRuns: 300 },
  );
});
