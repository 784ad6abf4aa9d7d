/** A real OPC UA server on loopback that can be stopped and started again on the same port. */
import { join } from 'node:path';
import {
  DataType,
  DataValue,
  HistoryData,
  HistoryReadResult,
  MessageSecurityMode,
  OPCUACertificateManager,
  OPCUAServer,
  SecurityPolicy,
  StatusCodes,
  setErrorLogger,
  setWarningLogger,
  VariantArrayType,
} from 'node-opcua';
import { scratch } from './folders.js';
import { freePort } from './servers.js';

setWarningLogger(() => undefined);
setErrorLogger(() => undefined);

export const NAMESPACE = 'urn:plant';

/** The id of a variable, as a plant file has it. */
export const nodeOf = (name) => `nsu=${NAMESPACE};s=${name}`;

function dataValueOf({ value, status = 'Good', timeMs, dataType = 'Double', array = false }) {
  return new DataValue({
    value: { dataType: DataType[dataType], arrayType: array ? VariantArrayType.Array : VariantArrayType.Scalar, value },
    statusCode: typeof status === 'string' ? StatusCodes[status] : status,
    sourceTimestamp: timeMs === null ? null : new Date(timeMs),
    serverTimestamp: new Date(),
  });
}

/** Answers as a historian does: with the value before the range, a page at a time. */
function installHistory(variable, samples, pageSize) {
  variable.historizing = true;
  variable.historyRead = async (_context, { startTime, endTime }, _range, _encoding, { continuationPoint }) => {
    const first = Math.max(
      samples.findLastIndex(({ timeMs }) => timeMs <= startTime.getTime()),
      0,
    );
    const from = continuationPoint?.length ? Number(continuationPoint.toString()) : first;
    const rest = samples.slice(from).filter(({ timeMs }) => timeMs < endTime.getTime());
    return new HistoryReadResult({
      statusCode: StatusCodes.Good,
      continuationPoint: rest.length > pageSize ? Buffer.from(String(from + pageSize)) : undefined,
      historyData: new HistoryData({ dataValues: rest.slice(0, pageSize).map(dataValueOf) }),
    });
  };
}

/**
 * - `values`: the variables by name, each a number or `{ value, status, timeMs, dataType, array, unit }`.
 * - `history`: true answers HistoryRead with all that was ever `set`, even while the server was stopped, as a historian
 *   behind it would. 'built-in' uses node-opcua's own, which a restart empties.
 * - `secure`: offers signed and encrypted endpoints too.
 * - `build(addressSpace)` runs before the variables are added. Any other option goes to OPCUAServer.
 *
 * `start` takes the last two again. `requests` lists every request that the server has had.
 */
export async function startOpcuaServer({
  values = {},
  history = false,
  pageSize = 100,
  secure = false,
  ...first
} = {}) {
  const port = await freePort();
  const folder = scratch();
  const nodes = new Map();
  const manager = (name) =>
    new OPCUACertificateManager({
      rootFolder: join(folder, name),
      automaticallyAcceptUnknownCertificate: true,
      disableFileWatchers: true,
    });
  let namespace;
  let parent;

  function addVariable(name, node) {
    const { dataType = 'Double', array, unit } = node.samples[0];
    const options = {
      componentOf: parent,
      browseName: name,
      nodeId: `s=${name}`,
      dataType,
      minimumSamplingInterval: 0,
    };
    node.variable = unit
      ? namespace.addAnalogDataItem({
          ...options,
          engineeringUnits: unit,
          engineeringUnitsRange: { low: -1e9, high: 1e9 },
        })
      : namespace.addVariable({ ...options, valueRank: array ? 1 : -1 });
    if (history === 'built-in') namespace.addressSpace.installHistoricalDataNode(node.variable);
    else if (history) installHistory(node.variable, node.samples, pageSize);
    show(node);
  }

  function show({ variable, samples }) {
    const { value, statusCode, sourceTimestamp } = dataValueOf(samples.at(-1));
    variable?.setValueFromSource(value, statusCode, sourceTimestamp);
  }

  const handle = {
    port,
    endpoint: `opc.tcp://127.0.0.1:${port}`,
    server: undefined,
    requests: [],
    /** Adds the variable if it is new. */
    set(name, value, more = {}) {
      const node = nodes.get(name) ?? { samples: [] };
      nodes.set(name, node);
      const { dataType, array, unit } = node.samples[0] ?? {};
      node.samples.push({ dataType, array, unit, timeMs: Date.now(), value, ...more });
      if (!history) node.samples.splice(0, node.samples.length - 1);
      if (namespace && !node.variable) addVariable(name, node);
      else show(node);
    },
    remove(name) {
      const { variable } = nodes.get(name);
      if (variable) namespace.deleteNode(variable);
      nodes.delete(name);
    },
    async start({ build, ...options } = first) {
      const server = new OPCUAServer({
        port,
        host: '127.0.0.1',
        hostname: '127.0.0.1',
        securityModes: [
          MessageSecurityMode.None,
          ...(secure ? [MessageSecurityMode.Sign, MessageSecurityMode.SignAndEncrypt] : []),
        ],
        securityPolicies: [
          SecurityPolicy.None,
          ...(secure ? [SecurityPolicy.Basic256Sha256, SecurityPolicy.Aes256_Sha256_RsaPss] : []),
        ],
        serverCertificateManager: manager('server'),
        userCertificateManager: manager('users'),
        ...options,
      });
      await server.initialize();
      const { addressSpace } = server.engine;
      build?.(addressSpace);
      namespace = addressSpace.registerNamespace(NAMESPACE);
      parent = namespace.addObject({ organizedBy: addressSpace.rootFolder.objects, browseName: 'Plant' });
      for (const [name, node] of nodes) addVariable(name, node);
      server.on('request', (request) => handle.requests.push(request));
      await server.start();
      handle.server = server;
    },
    async stop() {
      const { server } = handle;
      handle.server = undefined;
      namespace = undefined;
      for (const node of nodes.values()) node.variable = undefined;
      await server?.shutdown(0);
    },
  };
  for (const [name, given] of Object.entries(values)) {
    const { value, ...more } = typeof given === 'number' ? { value: given } : given;
    handle.set(name, value, more);
  }
  await handle.start();
  return handle;
}
