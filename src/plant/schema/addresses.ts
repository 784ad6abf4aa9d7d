/** The keys of a tag that say where its values come from. */
import { IANAZone } from 'luxon';
import { messageOf } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import { text } from '../yaml/fields.js';
import { keysOf, type Outline } from '../yaml/outline.js';
import type { Finding } from '../yaml/yaml-file.js';
import { NOT_IN_SPARKPLUG_ID, SPARKPLUG_ID_RULE, tlsFindings } from './connections.js';
import { parsePath, plainKeys } from './field-path.js';

export const TOPIC_FILTER = /^(([^+#/]*|\+)\/)*([^+#/]*|\+|#)$/;

export const addressFields = {
  from: text().optional().describe('The connection that feeds the tag. Without it, only history files do.'),
  node: text().optional().describe('OPC UA: the node id, such as `nsu=urn:plant;s=FI-101`. Sparkplug: the edge node.'),
  topic: text().optional().describe('MQTT: the topic. With `field`, it may hold the wildcards `+` and `#`.'),
  field: text()
    .optional()
    .describe(
      "MQTT: the path of the value in a JSON payload, such as `wind.speed` or `values[?@.id=='FI-7'].v`. OPC UA: the member of an array or a structure, such as `1` or `Heat`.",
    ),
  timeField: text().optional().describe("MQTT: the path of the value's time in a JSON payload."),
  timezone: text()
    .refine((zone) => IANAZone.isValidZone(zone), 'Not a time zone. Write UTC or an IANA name such as Europe/Sofia.')
    .optional()
    .describe("MQTT: the zone of times written without one. By default UTC if `timeField` says so, else the site's."),
  qualityField: text().optional().describe("MQTT: the path of the value's quality in a JSON payload."),
  goodQuality: text()
    .optional()
    .describe('MQTT: the qualities that mean good, with commas between. By default true, Good, OK and 128 to 219.'),
  device: text().optional().describe('Sparkplug: the device, unless the metric belongs to the node itself.'),
  metric: text().optional().describe("Sparkplug: the metric's name."),
};

const ADDRESS_KEYS: Record<string, { required: string[]; optional: string[] }> = {
  opcua: { required: ['node'], optional: ['field'] },
  mqtt: { required: ['topic'], optional: ['field', 'timeField', 'timezone', 'qualityField', 'goodQuality'] },
  sparkplug: { required: ['node', 'metric'], optional: ['device'] },
};

const NODE_ID = /^(ns=\d{1,5};|nsu=[^;]+;)?(i=\d{1,10}|[sb]=.+|g=[\da-fA-F]{8}(-[\da-fA-F]{4}){3}-[\da-fA-F]{12})$/s;

/** Keys that mean nothing without another. */
const NEEDS = { timeField: 'field', qualityField: 'field', timezone: 'timeField', goodQuality: 'qualityField' };

function pathProblems(tag: Record<string, unknown>, isMember: boolean): [key: string, message: string][] {
  return ['field', 'timeField', 'qualityField'].flatMap((key): [string, string][] => {
    try {
      if (plainKeys(parsePath(String(tag[key] ?? ''))) || !isMember) return [];
      return [[key, 'Name one member, such as "1" or "Header.Heat". Filters and wildcards are for JSON.']];
    } catch (error) {
      return [[key, `Not a valid path: ${messageOf(error)}. Write it as in "values[?@.id=='FI-7'].v".`]];
    }
  });
}

/** What is wrong with the values of an address, by key. */
function addressProblems(type: string, tag: Record<string, unknown>): [key: string, message: string][] {
  const holds = (key: string, pattern: RegExp): boolean => typeof tag[key] === 'string' && pattern.test(tag[key]);
  if (type === 'opcua') {
    if (typeof tag.node !== 'string' || NODE_ID.test(tag.node)) return pathProblems(tag, true);
    return [['node', `"${tag.node}" is not a node id. Write "nsu=urn:plant;s=FI-101" or "ns=2;i=1042".`]];
  }
  if (type === 'sparkplug')
    return ['node', 'device'].filter((key) => holds(key, NOT_IN_SPARKPLUG_ID)).map((key) => [key, SPARKPLUG_ID_RULE]);
  if (holds('topic', /[+#]/) && !holds('topic', TOPIC_FILTER))
    return [
      ['topic', 'A "+" stands for one whole level, and a "#" for all the last ones. Write it as "plant/+/data".'],
    ];
  if (holds('topic', /[+#]/) && !('field' in tag))
    return [
      [
        'topic',
        'A wildcard would mix several instruments. Write one topic in full, or pick the instrument with "field".',
      ],
    ];
  const needless = Object.entries(NEEDS)
    .filter(([key, needed]) => key in tag && !(needed in tag))
    .map(([key, needed]): [string, string] => [key, `This goes with "${needed}". Add that, or remove this.`]);
  return [...needless, ...pathProblems(tag, false)];
}

/** Checks that each tag's address suits its connection. */
export function addressFindings({ raw }: Outline): Finding[] {
  const connections = keysOf(raw.connections);
  const ofTags = Object.entries(keysOf(raw.tags)).flatMap(([name, value]) => {
    const tag = keysOf(value);
    const at = (key: string, message: string): Finding => ({ path: ['tags', name, key], message });
    const written = Object.keys(addressFields).filter((key) => key !== 'from' && key in tag);
    if (typeof tag.from !== 'string') {
      return written.slice(0, 1).map((key) => at(key, 'An address needs a connection. Add "from" with its name.'));
    }
    if (!Object.hasOwn(connections, tag.from)) {
      const advice = suggest(tag.from, Object.keys(connections)) || 'Add it under "connections".';
      return [at('from', `No connection is called "${tag.from}". ${advice}`)];
    }
    const type = String(keysOf(connections[tag.from]).type);
    if (!Object.hasOwn(ADDRESS_KEYS, type)) return [];
    const { required = [], optional = [] } = ADDRESS_KEYS[type] ?? {};
    const allowed = [...required, ...optional];
    return [
      ...required.filter((key) => !(key in tag)).map((key) => at(key, `Missing. A tag from ${type} needs "${key}".`)),
      ...written
        .filter((key) => !allowed.includes(key))
        .map((key) => at(key, `Not used with ${type}. Use ${allowed.join(', ')}.`)),
      ...addressProblems(type, tag).map(([key, message]) => at(key, message)),
    ];
  });
  return [
    ...Object.entries(connections).flatMap(([name, link]) => tlsFindings(keysOf(link), 'connections', name)),
    ...ofTags,
  ];
}
