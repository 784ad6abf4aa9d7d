/** What a session can ask of its server, within the server's limits. It has no way to write. */
import {
  AttributeIds,
  type ClientSession,
  coerceNodeId,
  type DataValue,
  makeBrowsePath,
  type NodeId,
  ServerState,
  VariableIds,
} from 'node-opcua-client';
import { messageOf } from '../../base/errors.js';
import { isGood, timeOf } from './values.js';

/** For a server that states no limit. */
const MOST_PER_CALL = 500;
const LIMITS = {
  read: VariableIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerRead,
  browse: VariableIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerBrowse,
  translate: VariableIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerTranslateBrowsePathsToNodeIds,
  monitor: VariableIds.Server_ServerCapabilities_OperationLimits_MaxMonitoredItemsPerCall,
};
/** A smaller difference between the clocks is not worth moving the server's timestamps for. */
const TOLERATED_SKEW_MS = 2000;

type LimitedService = keyof typeof LIMITS;

export class Server {
  readonly session: ClientSession;
  namespaces: string[] = [];
  /** How far the server's clock is ahead of ours, as last measured. */
  aheadMs = 0;
  /** The same where it matters, else 0. */
  skewMs = 0;
  readonly #limits = new Map<string, number>();

  private constructor(session: ClientSession) {
    this.session = session;
  }

  static async of(session: ClientSession): Promise<Server> {
    const server = new Server(session);
    for (const [service, id] of Object.entries(LIMITS))
      server.#limits.set(service, Math.min(Number(await server.#variable(id)) || MOST_PER_CALL, MOST_PER_CALL));
    await server.refresh();
    return server;
  }

  /** Reads the namespaces and the clock again. */
  async refresh(): Promise<void> {
    this.namespaces = ((await this.#variable(VariableIds.Server_NamespaceArray)) as string[] | undefined) ?? [];
    const askedMs = Date.now();
    const serverMs = await this.#time(VariableIds.Server_ServerStatus_CurrentTime);
    const answeredMs = Date.now();
    if (serverMs === undefined) return;
    // The clock was read at some moment between question and answer. Assume the least difference that allows.
    this.aheadMs = serverMs - Math.min(Math.max(serverMs, askedMs), answeredMs);
    const isKnown = answeredMs - askedMs < TOLERATED_SKEW_MS;
    if (isKnown && Math.abs(this.aheadMs - this.skewMs) > TOLERATED_SKEW_MS)
      this.skewMs = Math.abs(this.aheadMs) > TOLERATED_SKEW_MS ? this.aheadMs : 0;
  }

  /** What the server says of itself. Each is undefined where it doesn't say. */
  async condition(): Promise<{ state: string | undefined; serviceLevel: number | undefined }> {
    const ids = [VariableIds.Server_ServerStatus_State, VariableIds.Server_ServiceLevel];
    const [state, serviceLevel] = (await this.read(ids.map((id) => coerceNodeId(id)))).map(({ statusCode, value }) =>
      isGood(statusCode) && typeof value.value === 'number' ? value.value : undefined,
    );
    return { state: state === undefined ? undefined : ServerState[state], serviceLevel };
  }

  /** By our clock. */
  async startedMs(): Promise<number | undefined> {
    const startMs = await this.#time(VariableIds.Server_ServerStatus_StartTime);
    return startMs === undefined ? undefined : startMs - this.skewMs;
  }

  /** The node that a plant file's id means in this session, or why there is none. */
  resolve(written: string): NodeId | string {
    const [, index, uri, identifier = ''] = /^(?:ns=(\d+);|nsu=([^;]+);)?(.*)$/s.exec(written) ?? [];
    const namespace =
      uri === undefined ? Number(index ?? 0) : this.namespaces.findIndex((each) => escapeUri(each) === uri);
    if (namespace < 0) return `the server has no namespace ${uri}`;
    try {
      return coerceNodeId(identifier, namespace);
    } catch {
      return 'not a valid node id';
    }
  }

  /** The id as a plant file should have it: by URI, because indexes can change. */
  written(nodeId: NodeId): string {
    const uri = nodeId.namespace === 0 ? undefined : this.namespaces[nodeId.namespace];
    return nodeId.toString().replace(/^ns=\d+;/, (prefix) => (uri ? `nsu=${escapeUri(uri)};` : prefix));
  }

  /** One call after another, each within the limit. A server that keeps its limit secret gets ever smaller calls. */
  async inChunks<Item, Result>(
    service: LimitedService,
    items: readonly Item[],
    call: (chunk: Item[]) => Promise<Result[]>,
  ): Promise<Result[]> {
    const results: Result[] = [];
    while (results.length < items.length) {
      const chunk = items.slice(results.length, results.length + (this.#limits.get(service) ?? 1));
      try {
        const answers = await call(chunk);
        if (answers.length !== chunk.length)
          throw new Error(`the server gave ${answers.length} answers to ${chunk.length} questions`);
        results.push(...answers);
      } catch (error) {
        if (chunk.length === 1 || !/BadTooManyOperations|TooLarge/.test(messageOf(error))) throw error;
        this.#limits.set(service, Math.ceil(chunk.length / 2));
      }
    }
    return results;
  }

  read(nodeIds: readonly NodeId[], attributeId: AttributeIds = AttributeIds.Value): Promise<DataValue[]> {
    return this.inChunks('read', nodeIds, (chunk) =>
      this.session.read(chunk.map((nodeId) => ({ nodeId, attributeId }))),
    );
  }

  /** The value of each node's property of this name, where it has one. */
  async properties(nodeIds: readonly NodeId[], name: string): Promise<unknown[]> {
    const found = await this.inChunks('translate', nodeIds, (chunk) =>
      this.session.translateBrowsePath(chunk.map((nodeId) => makeBrowsePath(nodeId, `.${name}`))),
    );
    const targets = found.map((each) => (isGood(each.statusCode) ? each.targets?.[0]?.targetId : undefined));
    const values = (await this.read(targets.filter((target) => target !== undefined))).values();
    return targets.map((target) => target && values.next().value?.value.value);
  }

  async #variable(id: number): Promise<unknown> {
    const data = await this.session.read({ nodeId: coerceNodeId(id), attributeId: AttributeIds.Value });
    return isGood(data.statusCode) ? data.value.value : undefined;
  }

  async #time(id: number): Promise<number | undefined> {
    const value = await this.#variable(id);
    return value instanceof Date ? timeOf(value) : undefined;
  }
}

function escapeUri(uri: string): string {
  return uri.replaceAll(';', '%3B');
}
