import { InputError } from '../../base/errors.js';
import type { Tag } from '../../plant/plant.js';
import type { SparkplugConnection } from '../../plant/schema/connections.js';
import {
  type BrowseRequest,
  type Inspection,
  knownOrNull,
  missing,
  type Offer,
  type TagReading,
} from '../common/inspector.js';
import { unitWarning } from '../common/unit-warning.js';
import type { BrokerLink } from '../mqtt/link.js';
import { listen } from '../mqtt/sessions.js';
import type { MetricValue } from './edge-node.js';
import { Host, nodeTopic } from './host.js';

const HOUSEKEEPING = /^(bdSeq$|(Node|Device) Control\/)/;

type HeardMetrics = Map<string, MetricValue & { node: string }>;

const keyOf = (node = '', device = '', metric = ''): string => `${node}/${device}/${metric}`;

export async function read(
  connection: SparkplugConnection,
  inspection: Inspection,
  tags: readonly Tag[],
): Promise<Map<string, TagReading>> {
  const nodes = [...new Set(tags.map(({ node = '' }) => node))];
  const isBorn = (host: Host): boolean =>
    tags.every(({ node = '', device = '' }) => host.nodes.get(node)?.metricsOf(device));
  const { seen, host } = await hear(connection, inspection, nodes, nodes, (_, each) => isBorn(each));
  return new Map(tags.map((tag) => [tag.name, judged(connection, inspection, tag, seen, host)]));
}

export async function browse(
  connection: SparkplugConnection,
  inspection: Inspection,
  { under, limit }: BrowseRequest,
): Promise<Offer[]> {
  if (under !== undefined && !/^[^/+#]+$/.test(under))
    throw new InputError(`"${under}" is not an edge node's id. Write the id alone, not the topic.`);
  const { plant } = inspection;
  const configured = [...plant.tags.values()].flatMap(({ from = '', node = '' }) =>
    plant.connections[from] === connection ? [node] : [],
  );
  const offersOf = (seen: HeardMetrics): Offer[] =>
    [...seen.values()]
      .filter(({ name, value }) => value !== undefined && !HOUSEKEEPING.test(name))
      .map(({ node, device, name, value, unit }) => ({
        path: [node, device, ...name.split('/')].filter(Boolean),
        address: { node, device: device || undefined, metric: name },
        value: knownOrNull(value),
        unit,
      }));
  const isEnough = (seen: HeardMetrics): boolean => seen.size > limit && offersOf(seen).length > limit;
  return offersOf((await hear(connection, inspection, [under ?? '+'], under ? [under] : configured, isEnough)).seen);
}

async function hear(
  connection: SparkplugConnection,
  inspection: Inspection,
  nodes: string[],
  toWake: string[],
  isEnough: (seen: HeardMetrics, host: Host) => boolean,
): Promise<{ seen: HeardMetrics; host: Host }> {
  const seen: HeardMetrics = new Map();
  let link: BrokerLink | undefined;
  const host = new Host(connection, {
    of: (node) => ({
      value: (value) => {
        const key = keyOf(node, value.device, value.name);
        if (value.kind !== 'historical') seen.set(key, { ...value, node, unit: value.unit ?? seen.get(key)?.unit });
      },
      lost: () => undefined,
    }),
    publish: (topic, payload) => link?.publish(topic, payload),
    reject: (subject, why) => inspection.log.warn(`${subject}: ${why}`),
  });
  await listen(connection, inspection, {
    topics: nodes.map((node) => nodeTopic(connection.group, node)),
    subscribed: (ready) => {
      link = ready;
      host.wake(toWake, Date.now());
    },
    message: (message, ready) => {
      link = ready;
      host.take(message);
      return isEnough(seen, host);
    },
  });
  return { seen, host };
}

function judged(
  connection: SparkplugConnection,
  inspection: Inspection,
  tag: Tag,
  seen: HeardMetrics,
  host: Host,
): TagReading {
  const { node = '', device = '', metric } = tag;
  const edge = host.nodes.get(node);
  const found = seen.get(keyOf(node, device, metric));
  if (edge?.isDead) return missing(`${node} is offline`);
  if (!found) {
    if (edge?.metricsOf(device))
      return missing(`its birth lists no metric "${metric}"; see "steamloss browse ${tag.from}"`);
    const advice = connection.rebirth
      ? 'check the names and that it is online'
      : 'with "rebirth: false", none was asked for';
    // Only the daemon may be the primary host: its going offline would stop the nodes.
    const waiting =
      connection.hostId === undefined
        ? ''
        : '; a node that waits for its primary host speaks only while the daemon runs';
    return missing(
      `no birth of ${device ? `${node}/${device}` : node} in ${inspection.waitMs / 1000} s; ${advice}${waiting}`,
    );
  }
  const reading = { value: knownOrNull(found.value), timeMs: found.timeMs };
  if (found.kind === 'transient')
    return { ...reading, quality: 'bad', note: 'the metric is marked transient, so it is not stored' };
  if (reading.value !== null) return { ...reading, quality: 'good', note: unitWarning(found.unit, tag.unit) };
  return {
    ...reading,
    quality: 'bad',
    note: found.value === undefined ? 'the metric is not a number' : 'the metric is null or of bad quality',
  };
}
