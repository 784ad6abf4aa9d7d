import { randomBytes } from 'node:crypto';
import type { IClientOptions } from 'mqtt';
import type { Notice } from '../../pipeline/notices/notice.js';
import { tlsOptions } from '../../plant/credentials.js';
import type { Plant } from '../../plant/plant.js';
import type { MqttChannel } from '../../plant/schema/notifications.js';
import { hostnameOf, loginOf } from './endpoint.js';

/**
 * Settles when the broker has acknowledged the message. Alarms are rare, so each gets a connection of its own, and the
 * outbox does the retrying in place of the client's memory.
 */
export async function publishNotice(
  plant: Plant,
  channel: MqttChannel,
  notice: Notice,
  signal: AbortSignal,
): Promise<void> {
  const { default: mqtt } = await import('mqtt');
  signal.throwIfAborted();
  const { protocol, port, pathname, search } = new URL(channel.url);
  const tls = tlsOptions(plant.folder, channel);
  const client = mqtt.connect({
    protocol: protocol.slice(0, -1) as 'mqtt' | 'mqtts' | 'ws' | 'wss',
    host: hostnameOf(channel),
    hostname: hostnameOf(channel),
    port: Number(port) || { 'mqtt:': 1883, 'mqtts:': 8883, 'ws:': 80, 'wss:': 443 }[protocol],
    ...(protocol.startsWith('ws') && { path: pathname + search }),
    ...loginOf(channel),
    // 23 characters, the most that every broker must take.
    clientId: `steamloss${randomBytes(7).toString('hex')}`,
    ...tls,
    wsOptions: { ...tls } as IClientOptions['wsOptions'],
    reconnectPeriod: 0,
  });
  try {
    await new Promise<void>((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      client.on('error', reject);
      client.on('close', () => reject(new Error('the connection closed before the broker took the message')));
      client.on('connect', () =>
        client.publish(channel.topic, JSON.stringify(notice), { qos: 1 }, (error) =>
          error ? reject(error) : resolve(),
        ),
      );
    });
    client.end();
  } catch (error) {
    client.end(true);
    throw error;
  }
}
