import type { Remedies } from '../../base/remedies.js';

export const BROKER_REMEDIES: Remedies = [
  [
    /not authorized|user ?name or password|banned|authentication method/i,
    'Check "username" and "password", and the broker\'s access rules.',
  ],
  [
    /alert protocol version|unsupported protocol|key too small|legacy renegotiation/i,
    "The broker's TLS is too old to be safe. Have it updated.",
  ],
  [/protocol version/i, 'Change "protocolVersion".'],
  [/identifier/i, 'Set a "clientId" that the broker accepts.'],
  [
    /server (unavailable|busy|shutting)|quota|rate exceeded/i,
    'The broker runs, but takes no more just now. Check its log and its limits.',
  ],
  [/altnames/i, 'Dial a name that is in the certificate, or say which to expect with "serverName".'],
  [/self.signed|unable to (verify|get)|signature failure/i, 'Name the certificate of the broker\'s CA with "ca".'],
  [/alert/i, 'Check "certificate" and "key": the broker may want a client certificate from its CA.'],
  [/expired|not yet valid/i, "Renew the certificate, or check this machine's clock."],
  [
    /wrong version number|before secure TLS|packet length too long/i,
    'This port may not speak TLS. Check the port, or use mqtt:// or ws://.',
  ],
  [/unexpected server response: 40[13]/i, 'The web server in front of the broker refuses us. Check its login.'],
  [
    /unexpected server response|socket hang up|parse error/i,
    'No WebSocket answers here. Check the scheme, the port and the path, which is often /mqtt.',
  ],
  [
    /invalid (header|packet|variable|protocol)|not supported|packet parsing|cannot parse/i,
    'What answers on this port does not speak MQTT. Check the port and the scheme.',
  ],
  [
    /before it accepted us/,
    'It may want TLS (mqtts://), a client certificate or another "protocolVersion". Check its log.',
  ],
  [/taken over|closed by/i, 'Check its log, and that no other client has the same "clientId".'],
  [/connack timeout/i, 'No broker answered. Check the network, any firewall, and that the port is one for MQTT.'],
  [/nothing comes/, "Check the publishers, the topics and the broker's access rules."],
];
