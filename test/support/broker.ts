/** An embedded MQTT broker on loopback, and a publisher for any broker. */
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Aedes } from 'aedes';
import { connectAsync } from 'mqtt';
import { freePort } from './servers.js';

/**
 * aedes. `stop` cuts every client off; `start` listens again on the same port, with the sessions and retained messages
 * of before unless it is given `{ forget: true }`. `publish` works even while the port is closed.
 */
export async function startBroker(options = {}) {
  const port = await freePort();
  const sockets = new Set();
  let server;
  const broker = {
    port,
    url: `mqtt://127.0.0.1:${port}`,
    aedes: await Aedes.createBroker(options),
    async start({ forget = false } = {}) {
      if (forget) {
        broker.aedes.close();
        broker.aedes = await Aedes.createBroker(options);
      }
      server = createServer((socket) => {
        sockets.add(socket.on('close', () => sockets.delete(socket)).setNoDelay());
        broker.aedes.handle(socket);
      });
      await once(server.listen(port, '127.0.0.1'), 'listening');
    },
    async stop() {
      if (!server?.listening) return;
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets) socket.destroy();
      await closed;
    },
    /** Stops it for good. */
    async close() {
      await broker.stop();
      await new Promise((resolve) => broker.aedes.close(resolve));
    },
    publish: (topic, payload, { qos = 1, retain = false } = {}) =>
      new Promise((resolve, reject) =>
        broker.aedes.publish({ topic, payload: Buffer.from(encode(payload)), qos, retain }, (error) =>
          error ? reject(error) : resolve(),
        ),
      ),
  };
  await broker.start();
  return broker;
}

function encode(payload) {
  return typeof payload === 'string' || payload instanceof Uint8Array ? payload : JSON.stringify(payload);
}

/** A client whose `publish` settles when the broker has the message. Numbers and objects are sent as JSON. */
export async function startPublisher(url, options = {}) {
  const client = await connectAsync(url, { reconnectPeriod: 200, ...options });
  client.on('error', () => undefined);
  client.stream.setNoDelay?.(true);
  return {
    client,
    publish: (topic, payload, { qos = 1, retain = false } = {}) =>
      client.publishAsync(topic, encode(payload), { qos, retain }),
    close: () => client.endAsync(true),
  };
}
