import { connect, type MqttClient } from 'mqtt';
import { messageOf } from '../../errors.js';
import type { Tag } from '../../plant/plant.js';
import type { MqttConnection } from '../../plant/schema/connections.js';
import type { Source, SourceContext } from '../source.js';

function fieldOf(payload: unknown, path: string | undefined): unknown {
  return (path?.split('.') ?? []).reduce((value, key) => (value as Record<string, unknown> | null)?.[key], payload);
}

export class MqttSource implements Source {
  readonly #connection: MqttConnection;
  readonly #context: SourceContext;
  #client: MqttClient | undefined;

  constructor(connection: MqttConnection, context: SourceContext) {
    this.#connection = connection;
    this.#context = context;
  }

  start(): void {
    const { url, username, password } = this.#connection;
    const { tags, sink } = this.#context;
    const client = connect(url, { username, password, reconnectOnConnackError: true, resubscribe: false });
    this.#client = client;
    client.on('error', (error) => sink.status(messageOf(error)));
    client.on('offline', () => sink.status('The broker does not answer.'));
    client.on('connect', () =>
      client.subscribe([...new Set(tags.map((tag) => tag.topic ?? ''))], { qos: 1 }, (error) =>
        sink.status(error ? error.message : null),
      ),
    );
    client.on('message', (topic, payload) => {
      for (const tag of tags) if (tag.topic === topic) this.#take(tag, payload);
    });
  }

  async stop(): Promise<void> {
    await this.#client?.endAsync(true);
  }

  #take(tag: Tag, payload: Buffer): void {
    const { sink } = this.#context;
    try {
      const parsed: unknown = JSON.parse(payload.toString());
      const value = fieldOf(parsed, tag.field);
      const timeMs = tag.timeField ? new Date(fieldOf(parsed, tag.timeField) as string).getTime() : Date.now();
      if (typeof value === 'number') sink.push(tag.name, timeMs, value);
      else sink.reject(tag.name, 'the payload holds no number');
    } catch {
      sink.reject(tag.name, 'the payload is neither a number nor JSON');
    }
  }
}
