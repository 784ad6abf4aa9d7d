/** A Sparkplug host on one link: it routes a group's messages to its edge nodes, and asks for the births it lacks. */

import { SECOND_MS } from '../../base/time.js';
import type { SparkplugConnection } from '../../plant/schema/connections.js';
import type { Message } from '../mqtt/link.js';
import { Unusable } from '../mqtt/payload.js';
import { EdgeNode, type NodeListener } from './edge-node.js';
import { decodePayload, rebirthRequest } from './payload.js';

const TOPIC = /^spBv1\.0\/[^/]+\/(?:(N(?:BIRTH|DATA|DEATH))\/([^/]+)|(D(?:BIRTH|DATA|DEATH))\/([^/]+)\/([^/]+))$/;
/** A birth is work for a small device, so a node is asked this often at most: after it has answered, and if not. */
const AFTER_ANSWER_MS = 5 * SECOND_MS;
const AFTER_SILENCE_MS = 30 * SECOND_MS;

export interface HostListener {
  /** Who hears of this edge node. */
  of(node: string): Omit<NodeListener, 'needsBirth'>;
  publish(topic: string, payload: Buffer): void;
  reject(subject: string, why: string): void;
  asked?(node: string, why: string): void;
}

/** All of a node's messages, since they share one sequence. */
export function nodeTopic(group: string, node: string): string {
  return `spBv1.0/${group}/+/${node}/#`;
}

export class Host {
  readonly nodes = new Map<string, EdgeNode>();
  readonly #connection: SparkplugConnection;
  readonly #listener: HostListener;
  readonly #asked = new Map<string, { atMs: number; answered: boolean }>();
  /** The nodes whose birth is wanted, and why. */
  readonly #wanted = new Map<string, string>();

  constructor(connection: SparkplugConnection, listener: HostListener) {
    this.#connection = connection;
    this.#listener = listener;
  }

  take({ topic, payload: bytes, retained, receivedMs }: Message): void {
    const [, nodeType, ownName, deviceType, parentName, device = ''] = TOPIC.exec(topic) ?? [];
    const name = ownName ?? parentName;
    // The specification forbids retaining these, and a retained one says nothing about now.
    if (name === undefined || retained) return;
    const node = this.nodes.get(name) ?? this.#addNode(name);
    const payload = decodePayload(bytes);
    if (payload instanceof Unusable) {
      this.#listener.reject(topic, payload.why);
      return;
    }
    if (nodeType === 'NBIRTH' || nodeType === 'NDEATH') this.#wanted.delete(name);
    const asked = this.#asked.get(name);
    if (asked && nodeType === 'NBIRTH') asked.answered = true;
    node.take({ type: nodeType ?? deviceType ?? '', device, payload, receivedMs });
    this.#askWanted(receivedMs);
  }

  tick(nowMs: number): void {
    for (const node of this.nodes.values()) node.tick(nowMs);
    this.#askWanted(nowMs);
  }

  /** A node whose values are all steady sends nothing, so its birth has to be asked for. Once is enough. */
  wake(names: Iterable<string>, nowMs: number): void {
    for (const name of names)
      if (!this.nodes.has(name) && !this.#asked.has(name)) this.#wanted.set(name, 'it has sent nothing');
    this.#askWanted(nowMs);
  }

  #addNode(name: string): EdgeNode {
    const node = new EdgeNode({ ...this.#listener.of(name), needsBirth: (why) => this.#wanted.set(name, why) });
    this.nodes.set(name, node);
    return node;
  }

  #askWanted(nowMs: number): void {
    const { rebirth, group } = this.#connection;
    if (!rebirth) return;
    for (const [name, why] of this.#wanted) {
      const asked = this.#asked.get(name);
      if (asked && Math.abs(nowMs - asked.atMs) < (asked.answered ? AFTER_ANSWER_MS : AFTER_SILENCE_MS)) continue;
      this.#wanted.delete(name);
      this.#asked.set(name, { atMs: nowMs, answered: false });
      this.#listener.publish(`spBv1.0/${group}/NCMD/${name}`, rebirthRequest(nowMs));
      this.#listener.asked?.(name, why);
    }
  }
}
