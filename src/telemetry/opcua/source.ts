import type { OpcuaConnection } from '../../plant/schema/connections.js';
import { HeldValue, newestTimeOf } from '../common/held-value.js';
import { Reconnector } from '../common/reconnect.js';
import type { Source, SourceContext } from '../common/source.js';
import { Outages } from './outages.js';
import { paceOf } from './pace.js';
import { Server } from './server.js';
import { type ServerLink, withLink } from './session.js';
import { LATEST_CHANGE_MS } from './subscription.js';
import { Watch } from './watch.js';

/** Subscribes with a fresh client at each connection, because the library's own reconnect keeps old namespace indexes. */
export class OpcuaSource implements Source {
  readonly #connection: OpcuaConnection;
  readonly #context: SourceContext;
  readonly #held: HeldValue[];
  readonly #outages: Outages | undefined;
  readonly #reconnector = new Reconnector();

  constructor(connection: OpcuaConnection, context: SourceContext) {
    this.#connection = connection;
    this.#context = context;
    this.#held = context.tags.map((tag) => new HeldValue(tag, context, 2 * LATEST_CHANGE_MS));
    this.#outages = connection.history ? new Outages(context.dataFolder, context.name) : undefined;
  }

  start(): void {
    const { tags, sink } = this.#context;
    const newestMs = newestTimeOf(this.#context);
    this.#outages?.load(new Set(tags.map(({ name }) => name)));
    for (const held of this.#held) {
      const startMs = held.resume(newestMs);
      this.#outages?.add(held.tag.name, startMs);
    }
    this.#reconnector.start(
      (signal) => withLink(this.#connection, this.#context, (link) => this.#watch(link), signal),
      (problem) => sink.status(problem),
    );
  }

  stop(): Promise<void> {
    return this.#reconnector.stop();
  }

  async #watch(link: ServerLink): Promise<void> {
    const context = this.#context;
    const server = await Server.of(await link.open());
    const pace = paceOf(this.#connection, context.plant, context.tags);
    await new Watch({ link, server, context, pace, held: this.#held, outages: this.#outages }).run();
  }
}
