// The daemon against a bare node-opcua subscriber, both on one server whose 5000 tags change each second.
import { join } from 'node:path';
import {
  DataType,
  MessageSecurityMode,
  OPCUACertificateManager,
  OPCUAServer,
  SecurityPolicy,
  StatusCodes,
  setWarningLogger,
} from 'node-opcua';
import { result } from './result.js';
import { folder, freePort, measure, readingOf, startBare, startDaemon, storedIn, warmUp } from './subscribers.js';

const TAGS = 5000;
setWarningLogger(() => undefined);
const port = await freePort();
const endpoint = `opc.tcp://127.0.0.1:${port}`;
const manager = (name) => new OPCUACertificateManager({ rootFolder: join(folder, name), disableFileWatchers: true });
const server = new OPCUAServer({
  port,
  host: '127.0.0.1',
  hostname: '127.0.0.1',
  securityModes: [MessageSecurityMode.None],
  securityPolicies: [SecurityPolicy.None],
  serverCertificateManager: manager('server'),
  userCertificateManager: manager('users'),
});
await server.initialize();
const namespace = server.engine.addressSpace.getOwnNamespace();
const variables = Array.from({ length: TAGS }, (_, tag) =>
  namespace.addVariable({ browseName: `T${tag}`, nodeId: `s=T${tag}`, dataType: 'Double', minimumSamplingInterval: 0 }),
);
const changedAtMs = [];
function change() {
  const now = new Date();
  changedAtMs.push(now.getTime());
  for (const [tag, variable] of variables.entries())
    variable.setValueFromSource({ dataType: DataType.Double, value: readingOf(tag) }, StatusCodes.Good, now);
}
change();
await server.start();
setInterval(change, 1000);

// Without a sampling interval, the server hands on every change.
const connection = { type: 'opcua', endpoint, security: 'none', samplingInterval: '0 s' };
const daemon = await startDaemon(connection, TAGS, (tag) => ({ node: `ns=1;s=T${tag}` }));
const bare =
  await startBare(`import { AttributeIds, OPCUACertificateManager, OPCUAClient, setWarningLogger, TimestampsToReturn } from 'node-opcua';
  setWarningLogger(() => {});
  const clientCertificateManager = new OPCUACertificateManager({ rootFolder: ${JSON.stringify(join(folder, 'bare'))} });
  const client = OPCUAClient.create({ endpointMustExist: false, clientCertificateManager });
  await client.connect('${endpoint}');
  const session = await client.createSession();
  const subscription = await session.createSubscription2({ requestedPublishingInterval: 1000, publishingEnabled: true });
  for (let first = 0; first < ${TAGS}; first += 500) {
    const items = Array.from({ length: 500 }, (_, index) => ({ nodeId: 'ns=1;s=T' + (first + index), attributeId: AttributeIds.Value }));
    const group = await subscription.monitorItems(items, { samplingInterval: 0, queueSize: 100 }, TimestampsToReturn.Both);
    group.on('changed', () => {});
  }
  console.error('Connected');`);

await warmUp();
const { span, seconds } = await measure([daemon, bare]);
const [stored] = await storedIn(daemon, [span], changedAtMs);
const changes = TAGS * changedAtMs.filter((timeMs) => timeMs >= span.startMs && timeMs < span.endMs).length;
result('OPC UA, 5000 tags each second, bare subscriber', (1e6 * seconds[1]) / changes, 'µs of CPU a value');
result('OPC UA, 5000 tags each second, daemon', seconds[0] / seconds[1], 'times that', 2);
result('OPC UA, 5000 tags each second, not stored', changes - stored, 'values', 0);
process.exit();
