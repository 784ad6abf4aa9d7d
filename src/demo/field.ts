/** The simulated plant's control system and field devices: a real OPC UA server and a real MQTT broker on loopback. */
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { Aedes } from 'aedes';
import { connect } from 'mqtt';
import {
  DataType,
  MessageSecurityMode,
  OPCUACertificateManager,
  OPCUAServer,
  SecurityPolicy,
  StatusCodes,
} from 'node-opcua';
import '../telemetry/opcua/library-log.js';
import type { Instrument } from './simulator/instruments.js';
import type { Simulator } from './simulator/simulator.js';

const NAMESPACE = 'urn:steamloss:simulated';
/** Of each tag: enough for the daemon to fetch what it missed while it started. */
const HISTORY_VALUES = 120;
const MAST_TOPIC = 'simulated/weather';

export interface Outlet {
  url: string;
  /** Sends the simulator's present readings. */
  publish(): void;
  stop(): Promise<void>;
}

/** The mast sends one JSON payload; each jacket sensor sends a plain number. */
export function addressOf({ tag, from }: Instrument): object {
  if (from === 'scada') return { from, node: `nsu=${NAMESPACE};s=${tag}` };
  return tag.startsWith('MET_')
    ? { from, topic: MAST_TOPIC, field: tag, timeField: 'time' }
    : { from, topic: `simulated/${tag}` };
}

export async function startScada(simulator: Simulator, folder: string): Promise<Outlet> {
  const certificates = (name: string): OPCUACertificateManager =>
    new OPCUACertificateManager({ rootFolder: join(folder, name), disableFileWatchers: true });
  const server = new OPCUAServer({
    port: 0,
    host: '127.0.0.1',
    hostname: '127.0.0.1',
    securityModes: [MessageSecurityMode.None],
    securityPolicies: [SecurityPolicy.None],
    serverCertificateManager: certificates('server'),
    userCertificateManager: certificates('users'),
    buildInfo: { productName: 'Simulated refinery' },
  });
  await server.initialize();
  const space = server.engine.addressSpace;
  if (!space) throw new Error("The simulated plant's OPC UA server didn't start.");
  const namespace = space.registerNamespace(NAMESPACE);
  const plant = namespace.addObject({ organizedBy: space.rootFolder.objects, browseName: 'Simulated refinery' });
  const variables = simulator.instruments
    .filter(({ from }) => from === 'scada')
    .map(({ tag }) => ({
      tag,
      variable: namespace.addVariable({ componentOf: plant, browseName: tag, nodeId: `s=${tag}`, dataType: 'Double' }),
    }));
  const publish = (): void => {
    const time = new Date(simulator.timeMs);
    for (const { tag, variable } of variables)
      variable.setValueFromSource(
        { dataType: DataType.Double, value: simulator.readings.get(tag) },
        StatusCodes.Good,
        time,
      );
  };
  publish();
  for (const { variable } of variables) space.installHistoricalDataNode(variable, { maxOnlineValues: HISTORY_VALUES });
  await server.start();
  return { url: `opc.tcp://127.0.0.1:${server.endpoints[0]?.port}`, publish, stop: () => server.shutdown(0) };
}

async function startBroker(): Promise<Omit<Outlet, 'publish'>> {
  const broker = await Aedes.createBroker();
  const server = createServer(broker.handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const stop = async (): Promise<void> => {
    await new Promise<void>((resolve) => broker.close(resolve));
    server.close();
  };
  return { url: `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`, stop };
}

/** Publishes through the given broker, or through one of its own. */
export async function startField(simulator: Simulator, brokerUrl: string | undefined): Promise<Outlet> {
  const broker = brokerUrl === undefined ? await startBroker() : { url: brokerUrl, stop: async () => undefined };
  // The daemon reports a broker that is down; the publisher just keeps trying.
  const client = connect(broker.url, { queueQoSZero: false, reconnectOnConnackError: true }).on(
    'error',
    () => undefined,
  );
  const tags = simulator.instruments.filter(({ from }) => from === 'field').map(({ tag }) => tag);
  const publish = (): void => {
    const mast: Record<string, unknown> = { time: simulator.timeMs };
    for (const tag of tags) {
      if (tag.startsWith('MET_')) mast[tag] = simulator.readings.get(tag);
      else client.publish(`simulated/${tag}`, String(simulator.readings.get(tag)));
    }
    client.publish(MAST_TOPIC, JSON.stringify(mast));
  };
  const stop = async (): Promise<void> => {
    await client.endAsync(true);
    await broker.stop();
  };
  return { url: broker.url, publish, stop };
}
