import type { OpcuaConnection } from '../../plant/schema/connections.js';
import { HeldValue, newestTimeOf } from '../common/held-value.js';
import { ReconnectingSource } from '../common/reconnect.js';
import type { Source, SourceContext } from '../common/source.js';
import { Collector } from './collector.js';
import { Outages } from './outages.js';
import { paceOf } from './pace.js';
import { Server } from './server.js';
import { type ServerLink, withLink } from './session.js';
import { LATEST_CHANGE_MS } from './subscription.js';

/** Subscribes with a fresh client at each connection, because the library's own reconnect keeps old namespace indexes. */
class OpcuaSource extends ReconnectingSource<OpcuaConnection> {
  readonly #held = this.context.tags.map((tag) => new HeldValue(tag, this.context, 2 * LATEST_CHANGE_MS));
  readonly #outages = this.connection.history ? new Outages(this.context.dataFolder, this.context.name) : undefined;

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

  protected link(signal: AbortSignal): Promise<void> {
    const { connection, context } = this;
    const collect = async (link: ServerLink): Promise<void> => {
      const server = await Server.of(await link.open());
      const pace = paceOf(connection, context.plant, context.tags);
      await new Collector({ link, server, context, pace, held: this.#held, outages: this.#outages }).run();
    };
    return withLink(connection, context, collect, signal);
  }
}

export const create = (connection: OpcuaConnection, context: SourceContext): Source =>
  new OpcuaSource(connection, context);
