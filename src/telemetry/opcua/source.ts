import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  AttributeIds,
  type DataValue,
  MessageSecurityMode,
  OPCUACertificateManager,
  OPCUAClient,
  resolveNodeId,
  SecurityPolicy,
  TimestampsToReturn,
} from 'node-opcua';
import { messageOf } from '../../errors.js';
import type { OpcuaConnection } from '../../plant/schema/connections.js';
import type { Source, SourceContext } from '../source.js';

const RETRY_MS = 2000;
const MODES = {
  none: MessageSecurityMode.None,
  sign: MessageSecurityMode.Sign,
  'sign-and-encrypt': MessageSecurityMode.SignAndEncrypt,
};

/** Subscribes with a fresh client at each connection, because the library's own reconnect keeps old namespace indexes. */
export class OpcuaSource implements Source {
  readonly #connection: OpcuaConnection;
  readonly #context: SourceContext;
  readonly #stopping = new AbortController();
  readonly #held = new Map<string, { timeMs: number; value: number }>();
  #running: Promise<void> | undefined;

  constructor(connection: OpcuaConnection, context: SourceContext) {
    this.#connection = connection;
    this.#context = context;
  }

  start(): void {
    this.#running = this.#run();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#running;
  }

  async #run(): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      const client = OPCUAClient.create({
        applicationName: 'steamloss',
        connectionStrategy: { maxRetry: 0 },
        endpointMustExist: false,
        securityMode: MODES[this.#connection.security],
        securityPolicy: this.#connection.security === 'none' ? SecurityPolicy.None : SecurityPolicy.Basic256Sha256,
        clientCertificateManager: new OPCUACertificateManager({
          rootFolder: join(this.#context.dataFolder, 'pki'),
          disableFileWatchers: true,
        }),
      });
      try {
        await this.#subscribe(client);
      } catch (error) {
        if (!signal.aborted) this.#context.sink.status(`${this.#connection.endpoint}: ${messageOf(error)}`);
      }
      for (const tag of this.#held.keys()) this.#context.sink.push(tag, Date.now(), Number.NaN);
      this.#held.clear();
      await client.disconnect().catch(() => undefined);
      await sleep(RETRY_MS, undefined, { signal }).catch(() => undefined);
    }
  }

  async #subscribe(client: OPCUAClient): Promise<never> {
    const { tags, sink } = this.#context;
    await client.connect(this.#connection.endpoint);
    const session = await client.createSession();
    const namespaceArray = await session.readNamespaceArray();
    const subscription = await session.createSubscription2({
      requestedPublishingInterval: 250,
      requestedMaxKeepAliveCount: 4,
      publishingEnabled: true,
    });
    let heardMs = Date.now();
    subscription.on('raw_notification', () => {
      heardMs = Date.now();
    });
    const items = tags.map((tag) => ({
      nodeId: resolveNodeId(tag.node ?? '', { namespaceArray }),
      attributeId: AttributeIds.Value,
    }));
    const group = await subscription.monitorItems(
      items,
      { samplingInterval: 250, queueSize: 10 },
      TimestampsToReturn.Both,
    );
    group.on('changed', (_item, data: DataValue, index: number) => {
      const name = tags[index]?.name ?? '';
      const usable = data.statusCode.value >>> 30 === 0 && typeof data.value.value === 'number';
      const timeMs = Math.max(data.sourceTimestamp?.getTime() ?? 0, this.#held.get(name)?.timeMs ?? Date.now());
      this.#emit(name, timeMs, usable ? data.value.value : Number.NaN);
    });
    sink.status(null);
    for (;;) {
      await sleep(250, undefined, { signal: this.#stopping.signal });
      if (Date.now() - heardMs > 5000) throw new Error('the subscription has fallen silent');
      for (const tag of tags) {
        const held = this.#held.get(tag.name);
        if (held && heardMs - held.timeMs > tag.staleAfterMs / 2) this.#emit(tag.name, heardMs, held.value);
      }
    }
  }

  #emit(tag: string, timeMs: number, value: number): void {
    this.#held.set(tag, { timeMs, value });
    this.#context.sink.push(tag, timeMs, value);
  }
}
