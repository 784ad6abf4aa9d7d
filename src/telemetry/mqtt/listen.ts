import type { BrokerConnection } from '../../plant/schema/connections.js';
import type { Visit } from '../common/inspector.js';
import { BrokerLink, type Message, refusalOf } from './link.js';
import { clientOptions, visitorSession } from './options.js';

export interface Listening {
  topics: readonly string[];
  subscribed?(link: BrokerLink): void;
  /** Returns true when it has heard enough. */
  message(message: Message, link: BrokerLink): boolean;
}

/** Listens in a session of its own, until the wait is over or the listener has heard enough. Returns the refused topics. */
export async function listen(
  connection: BrokerConnection,
  { plant, waitMs }: Visit,
  listening: Listening,
): Promise<string[]> {
  const done = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  let refusedTopics: string[] = [];
  const link: BrokerLink = new BrokerLink(
    connection,
    clientOptions(connection, plant.folder, visitorSession(connection)),
    {
      topics: listening.topics,
      subscribed: (refused) => {
        refusedTopics = refused;
        timer = setTimeout(() => done.abort(), refused.length === listening.topics.length ? 0 : waitMs);
        listening.subscribed?.(link);
      },
      message: (message) => {
        if (listening.message(message, link)) done.abort();
      },
    },
  );
  await link.run(done.signal).finally(() => clearTimeout(timer));
  if (refusedTopics.length === listening.topics.length) throw new Error(refusalOf(refusedTopics));
  return refusedTopics;
}
