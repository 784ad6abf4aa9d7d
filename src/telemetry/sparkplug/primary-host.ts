/** The STATE of a primary host, for one link. Edge nodes that wait for that host publish only while it is online. */

import { child } from '../mqtt/finder.js';
import type { BrokerLink, LinkListener, Message } from '../mqtt/link.js';
import { parsePayload } from '../mqtt/payload.js';

const KEPT = { qos: 1, retain: true } as const;

export class PrimaryHost {
  readonly topic: string;
  /** The birth and the will carry the same time, so that a node can tell a late will from a new one. */
  readonly #timestamp = Date.now();

  constructor(hostId: string) {
    this.topic = `spBv1.0/STATE/${hostId}`;
  }

  get will(): LinkListener['will'] {
    return { topic: this.topic, payload: this.#state(false), ...KEPT };
  }

  /** Call it once subscribed, or the births that it sets off would be missed. */
  announce(link: BrokerLink): void {
    link.publish(this.topic, this.#state(true), KEPT);
  }

  /** The will of our last link can come after this link's birth. */
  take({ payload, retained }: Message, link: BrokerLink): void {
    if (!retained && child(parsePayload(payload), 'online') === false) this.announce(link);
  }

  #state(online: boolean): string {
    return JSON.stringify({ online, timestamp: this.#timestamp });
  }
}
