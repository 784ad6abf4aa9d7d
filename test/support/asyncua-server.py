"""An OPC UA server that shares no code with node-opcua: asyncua-server.py PORT FOLDER.

It offers only Basic256Sha256 with encryption, and keeps its certificate in FOLDER. Each line on standard input is a JSON
list of [name, value, time in ms] to write, and is answered with a line once that is done.
"""
import asyncio
import json
import sys
from datetime import datetime, timezone
from pathlib import Path

from asyncua import Server, ua
from asyncua.common.structures104 import new_struct, new_struct_field
from asyncua.crypto.cert_gen import setup_self_signed_certificate
from cryptography.x509.oid import ExtendedKeyUsageOID

URI = "urn:asyncua:test"
DAY_MS = 86_400_000


def stamped(value, time_ms):
    time = datetime.fromtimestamp(time_ms / 1000, timezone.utc)
    return ua.DataValue(ua.Variant(float(value), ua.VariantType.Double), SourceTimestamp=time, ServerTimestamp=time)


async def main(port, folder):
    key, certificate = folder / "key.pem", folder / "certificate.der"
    await setup_self_signed_certificate(key, certificate, URI, "localhost", [ExtendedKeyUsageOID.SERVER_AUTH], {})
    server = Server()
    await server.init()
    await server.set_application_uri(URI)
    server.set_endpoint(f"opc.tcp://127.0.0.1:{port}")
    server.set_security_policy([ua.SecurityPolicyType.Basic256Sha256_SignAndEncrypt])
    await server.load_certificate(certificate)
    await server.load_private_key(key)
    index = await server.register_namespace("urn:plant")
    plant = await server.nodes.objects.add_object(index, "Plant")

    async def add(name, value, **more):
        return await plant.add_variable(ua.NodeId(name, index), ua.QualifiedName(name, index), value, **more)

    fields = [new_struct_field("Heat", ua.VariantType.Double), new_struct_field("Count", ua.VariantType.Int64)]
    kind, _ = await new_struct(server, index, "Meter", fields)
    await server.load_data_type_definitions()
    await add("meter", ua.Variant(ua.Meter(Heat=260.0, Count=-5), ua.VariantType.ExtensionObject), datatype=kind.nodeid)
    await add("pair", ua.Variant([7.0, 250.0], ua.VariantType.Float))
    nodes = {name: await add(name, 0.0) for name in ("moving", "steady")}
    history = server.iserver.history_manager.storage

    async def write(name, value, time_ms):
        await history.save_node_value(nodes[name].nodeid, stamped(value, time_ms))
        await server.write_attribute_value(nodes[name].nodeid, stamped(value, time_ms))

    for node in nodes.values():
        await history.new_historized_node(node.nodeid, None)
        await node.write_attribute(ua.AttributeIds.Historizing, ua.DataValue(True))
    long_ago = datetime.now(timezone.utc).timestamp() * 1000 - DAY_MS
    await write("moving", 0, long_ago)
    await write("steady", 7, long_ago)
    await write("steady", 250, long_ago + 1000)

    async with server:
        print("ready", flush=True)
        while line := await asyncio.to_thread(sys.stdin.readline):
            for sample in json.loads(line):
                await write(*sample)
            print("written", flush=True)


asyncio.run(main(sys.argv[1], Path(sys.argv[2])))
