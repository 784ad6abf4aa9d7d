import { setTimeout as sleep } from 'node:timers/promises';
import type { OpcuaConnection } from '../../plant/schema/connections.js';
import { HeldValue, newestTimeOf } from '../common/held-value.js';
import { ReconnectingSource } from '../common/reconnect.js';
import type { Source, SourceContext } from '../common/source.js';
import { Collector } from './collector.js';
import { Fitness, HEALTHY } from './fitness.js';
import { LATEST_CHANGE_MS } from './item.js';
import { Outages } from './outages.js';
import { paceOf } from './pace.js';
import { Explained } from './security.js';
import { Server } from './server.js';
import { type ServerLink, withLink } from './session.js';

const COMPARE_MS = 2000;
/** Each comparison costs the other servers a session. */
const COMPARE_DEGRADED_MS = 30_000;

/** Subscribes with a fresh client at each connection, because the library's own reconnect keeps old namespace indexes. */
class OpcuaSource extends ReconnectingSource<OpcuaConnection> {
  readonly #held = this.context.tags.map((tag) => new HeldValue(tag, this.context, 2 * LATEST_CHANGE_MS));
  readonly #outages = this.connection.history ? new Outages(this.context.dataFolder, this.context.name) : undefined;
  readonly #fitness = new Map(this.addresses.map((endpoint) => [endpoint, new Fitness(this.addresses.length > 1)]));
  readonly #withoutPublish = new Set<string>();

  override start(): void {
    const { tags } = this.context;
    const newestMs = newestTimeOf(this.context);
    this.#outages?.load(new Set(tags.map(({ name }) => name)));
    for (const held of this.#held) {
      const startMs = held.resume(newestMs);
      this.#outages?.add(held.tag.name, startMs);
    }
    super.start();
  }

  protected link(endpoint: string, signal: AbortSignal): Promise<void> {
    const { connection, context } = this;
    const collect = async (link: ServerLink): Promise<void> => {
      const server = await Server.of(await link.open());
      const collector = new Collector({
        link,
        server,
        context,
        pace: paceOf(connection, context.plant, context.tags),
        held: this.#held,
        outages: this.#outages,
        fitness: this.#fitnessOf(endpoint),
        polls: connection.poll || this.#withoutPublish.has(endpoint),
        onPublishRefused: () => this.#withoutPublish.add(endpoint),
      });
      await Promise.all([collector.run(), this.addresses.length > 1 && this.#untilOutdone(server, link)]);
    };
    return withLink(endpoint, connection, context, collect, signal);
  }

  #fitnessOf(endpoint: string): Fitness {
    return this.#fitness.get(endpoint) as Fitness;
  }

  /** A degraded server is used for as long as no other is better. */
  async #untilOutdone(server: Server, { endpoint, signal }: ServerLink): Promise<never> {
    for (;;) {
      const level = await this.#fitnessOf(endpoint).check(server);
      for (const other of level < HEALTHY ? this.addresses.filter((each) => each !== endpoint) : []) {
        const ask = async (link: ServerLink): Promise<number> =>
          this.#fitnessOf(other).check(await Server.of(await link.open()));
        const otherLevel = await withLink(other, this.connection, this.context, ask, signal).catch(() => 0);
        if (otherLevel > level)
          throw new Explained(`its ServiceLevel is ${level}, and another server's is ${otherLevel}.`);
      }
      await sleep(level < HEALTHY ? COMPARE_DEGRADED_MS : COMPARE_MS, undefined, { signal });
    }
  }
}

export const create = (connection: OpcuaConnection, context: SourceContext): Source =>
  new OpcuaSource(connection, connection.endpoint, context);
