import {
  AttributeIds,
  BrowseDirection,
  type BrowseResult,
  coerceNodeId,
  type DataValue,
  NodeClass,
  type NodeId,
  ObjectIds,
  type ReferenceDescription,
} from 'node-opcua-client';
import { InputError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { Tag } from '../../plant/plant.js';
import type { OpcuaConnection } from '../../plant/schema/connections.js';
import { writePath } from '../../plant/schema/field-path.js';
import {
  type BrowseRequest,
  type Inspection,
  knownOrNull,
  missing,
  type Offer,
  type TagReading,
} from '../common/inspector.js';
import { atFirstThatWorks } from '../common/reconnect.js';
import { unitWarning } from '../common/unit-warning.js';
import { readUnits } from './engineering-units.js';
import { Fitness } from './fitness.js';
import { Server } from './server.js';
import { withLink } from './session.js';
import { isBad, isGood, memberOf, notANumber, numberOf, numbersIn, timeOf } from './values.js';

/** Few enough that a small server has a continuation point for each. */
const NODES_PER_BROWSE = 5;
const HAS_PROPERTY = 46;
const ALL_RESULT_FIELDS = 0x3f;

interface Place {
  nodeId: NodeId;
  path: string[];
  isVariable: boolean;
}

function judged(tag: Tag, data: DataValue, unit: string | undefined, skewMs: number): TagReading {
  const { statusCode } = data;
  if (/^BadNodeId/.test(statusCode.name))
    return missing(`${statusCode.name}; find the node with "steamloss browse ${tag.from}"`);
  const stampMs = timeOf(data.sourceTimestamp) ?? timeOf(data.serverTimestamp);
  const timeMs = stampMs === undefined ? null : stampMs - skewMs;
  if (isBad(statusCode)) return { value: null, timeMs, quality: 'bad', note: statusCode.name };
  const member = memberOf(tag);
  const number = numberOf(data.value, member);
  const value = number !== undefined && Number.isFinite(number) ? number : null;
  if (value === null)
    return {
      value,
      timeMs,
      quality: 'bad',
      note: number === undefined ? notANumber(data.value, member) : `the value is ${number}`,
    };
  if (!isGood(statusCode))
    return { value, timeMs, quality: 'uncertain', note: `${statusCode.name}, which is not used` };
  return { value, timeMs, quality: 'good', note: unitWarning(unit, tag.unit) };
}

async function allReferences({ session }: Server, first: BrowseResult): Promise<ReferenceDescription[]> {
  let references = first.references ?? [];
  for (let result = first; result.continuationPoint?.length; ) {
    result = await session.browseNext(result.continuationPoint, false);
    references = references.concat(result.references ?? []);
  }
  return references;
}

/** What the standard itself defines lies in namespace 0, and a property describes a value rather than being one. */
async function childrenOf(server: Server, parents: readonly Place[]): Promise<Place[]> {
  const results = await server.inChunks('browse', parents, (chunk) =>
    server.session.browse(
      chunk.map(({ nodeId }) => ({
        nodeId,
        browseDirection: BrowseDirection.Forward,
        referenceTypeId: 'HierarchicalReferences',
        includeSubtypes: true,
        nodeClassMask: NodeClass.Object | NodeClass.Variable,
        resultMask: ALL_RESULT_FIELDS,
      })),
    ),
  );
  const children: Place[] = [];
  for (const [index, result] of results.entries()) {
    const { path, isVariable } = parents[index] as Place;
    for (const { nodeId, browseName, nodeClass, referenceTypeId } of await allReferences(server, result)) {
      if (nodeId.namespace === 0 || nodeId.serverIndex > 0 || (isVariable && referenceTypeId.value === HAS_PROPERTY))
        continue;
      const local = coerceNodeId({
        identifierType: nodeId.identifierType,
        value: nodeId.value,
        namespace: nodeId.namespace,
      });
      children.push({
        nodeId: local,
        path: [...path, browseName.name ?? ''],
        isVariable: nodeClass === NodeClass.Variable,
      });
    }
  }
  return children;
}

/** A variable that is bad just now may still be a number. An array or a structure offers its members. */
async function offersOf(server: Server, variables: readonly Place[]): Promise<Offer[]> {
  const values = await server.read(variables.map(({ nodeId }) => nodeId));
  const numeric = variables.flatMap((place, index) => {
    const { statusCode, value } = values[index] as DataValue;
    const found = numbersIn(value).map((each) => (isGood(statusCode) ? each : { ...each, value: Number.NaN }));
    const members = found.length > 0 || isGood(statusCode) ? found : [{ keys: [], value: Number.NaN }];
    return members.length > 0 ? [{ ...place, members }] : [];
  });
  const units = await readUnits(
    server,
    numeric.map(({ nodeId }) => nodeId),
  );
  return numeric.flatMap(({ nodeId, path, members }, index) =>
    members.map(({ keys, value }) => ({
      path: [...path, ...keys],
      address: {
        node: server.written(nodeId),
        field: writePath(keys.map((key) => ({ type: 'key', key }))) || undefined,
      },
      value: knownOrNull(value),
      unit: units[index],
    })),
  );
}

async function rootOf(server: Server, under: string | undefined): Promise<Place> {
  if (under === undefined) return { nodeId: coerceNodeId(ObjectIds.ObjectsFolder), path: [], isVariable: false };
  const nodeId = server.resolve(under);
  const [kind] = typeof nodeId === 'string' ? [] : await server.read([nodeId], AttributeIds.NodeClass);
  if (typeof nodeId !== 'string' && kind && isGood(kind.statusCode)) {
    const isVariable = kind.value.value === NodeClass.Variable;
    return { nodeId, path: isVariable ? [String(nodeId.value)] : [], isVariable };
  }
  let place = await rootOf(server, undefined);
  for (const step of under.split('/').filter(Boolean)) {
    const children = await childrenOf(server, [place]);
    const child = children.find(({ path }) => path.at(-1) === step);
    const advice = suggest(
      step,
      children.map(({ path }) => path.at(-1) ?? ''),
    );
    if (!child) throw new InputError(`The server has no node "${under}". ${advice}`.trim());
    place = child;
  }
  return place;
}

export function read(
  connection: OpcuaConnection,
  inspection: Inspection,
  tags: readonly Tag[],
): Promise<Map<string, TagReading>> {
  return withServer(connection, inspection, async (server) => {
    const readings = new Map<string, TagReading>();
    const found = tags.flatMap((tag) => {
      const nodeId = server.resolve(tag.node ?? '');
      if (typeof nodeId !== 'string') return [{ tag, nodeId }];
      readings.set(tag.name, missing(`${nodeId}; it has ${server.namespaces.slice(1).join(', ')}`));
      return [];
    });
    const nodeIds = found.map(({ nodeId }) => nodeId);
    const values = await server.read(nodeIds);
    const units = await readUnits(server, nodeIds);
    for (const [index, { tag }] of found.entries())
      readings.set(tag.name, judged(tag, values[index] as DataValue, units[index], server.skewMs));
    return readings;
  });
}

export function browse(
  connection: OpcuaConnection,
  inspection: Inspection,
  { under, limit }: BrowseRequest,
): Promise<Offer[]> {
  return withServer(connection, inspection, async (server) => {
    const root = await rootOf(server, under);
    const queue = [root];
    const seen = new Set([root.nodeId.toString()]);
    let offers = root.isVariable ? await offersOf(server, queue) : [];
    for (let next = 0; next < queue.length && offers.length <= limit; ) {
      const parents = queue.slice(next, next + NODES_PER_BROWSE);
      next += parents.length;
      const children = (await childrenOf(server, parents)).filter(
        ({ nodeId }) => seen.size < seen.add(nodeId.toString()).size,
      );
      for (const child of children) queue.push(child);
      offers = offers.concat(
        await offersOf(
          server,
          children.filter(({ isVariable }) => isVariable),
        ),
      );
    }
    return offers;
  });
}

function withServer<Result>(
  connection: OpcuaConnection,
  inspection: Inspection,
  work: (server: Server) => Promise<Result>,
): Promise<Result> {
  const { endpoint: endpoints } = connection;
  return atFirstThatWorks(endpoints, inspection.log, (endpoint) =>
    withLink(endpoint, connection, inspection, async (link) => {
      const server = await Server.of(await link.open());
      await new Fitness(endpoints.length > 1).check(server);
      return work(server);
    }),
  );
}
