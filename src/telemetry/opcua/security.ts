/** The choice of a server's endpoint and of the login, and what a server's refusals mean. */
import { constants, type KeyObject, privateDecrypt, publicEncrypt } from 'node:crypto';
import { type EndpointDescription, MessageSecurityMode, type UserIdentityInfo, UserTokenType } from 'node-opcua-client';
import type { Remedies } from '../../base/remedies.js';
import { keyPem, readKeyPair } from '../../plant/credentials.js';
import type { OpcuaConnection } from '../../plant/schema/connections.js';

/** Best first. */
const SOUND_POLICIES = ['Aes256_Sha256_RsaPss', 'Aes128_Sha256_RsaOaep', 'Basic256Sha256'];
const MODES = {
  none: MessageSecurityMode.None,
  sign: MessageSecurityMode.Sign,
  'sign-and-encrypt': MessageSecurityMode.SignAndEncrypt,
};

/** An error whose message already says what to do. */
export class Explained extends Error {}

function policyName({ securityPolicyUri }: EndpointDescription): string {
  return securityPolicyUri?.split('#')[1] ?? '';
}

export function chooseEndpoint(
  { security, securityPolicy }: OpcuaConnection,
  offered: EndpointDescription[],
): EndpointDescription {
  const policies = security === 'none' ? ['None'] : securityPolicy ? [securityPolicy] : SOUND_POLICIES;
  const [chosen] = policies.flatMap((policy) =>
    offered.filter((each) => each.securityMode === MODES[security] && policyName(each) === policy),
  );
  if (chosen) return chosen;
  const offers = offered.map((each) => {
    const mode = Object.entries(MODES).find(([, value]) => value === each.securityMode)?.[0];
    return mode === 'none' ? mode : `${mode} with ${policyName(each)}`;
  });
  throw new Explained(
    `the server doesn't offer security "${security}" with ${policies.join(' or ')}. It offers: ${[...new Set(offers)].join('; ')}. Enable it there, or change "security" or "securityPolicy".`,
  );
}

export function userOf(connection: OpcuaConnection, folder: string): UserIdentityInfo {
  const { username, password = '', userCertificate, userKey } = connection;
  if (username !== undefined) return { type: UserTokenType.UserName, userName: username, password };
  if (!userCertificate || !userKey) return { type: UserTokenType.Anonymous };
  const { chain, key } = readKeyPair(folder, userCertificate, userKey);
  return { type: UserTokenType.Certificate, certificateData: chain[0].raw, privateKey: keyPem(key) };
}

/** Basic128Rsa15 needs this padding. Whether Node.js has it depends on its version, its OpenSSL and its flags. */
export function canDecryptPkcs1(key: KeyObject): boolean {
  const options = { key, padding: constants.RSA_PKCS1_PADDING };
  try {
    return privateDecrypt(options, publicEncrypt(options, Buffer.of(1))).length > 0;
  } catch {
    return false;
  }
}

export const SERVER_REMEDIES: Remedies = [
  [
    /BadUserAccess|BadIdentity|BadUserSignature|token policy/i,
    'The server refuses the login. Check "username" and "password", or "userCertificate".',
  ],
  [
    /BadTcpEndpointUrlInvalid|BadServerUriInvalid/,
    'The server wants to be called by its own name. Write that name in "endpoint".',
  ],
  [
    /BadTooManySessions|BadMaxConnections|BadTcpServerTooBusy|BadTcpNotEnoughResources/,
    'The server has no session to spare. Close another client, or raise its limit.',
  ],
  [
    /BadSecurity(Policy|Mode)(Rejected|Insufficient)/,
    'The server refuses this security. Change "security" or "securityPolicy".',
  ],
  [
    /BadCertificate(Issuer)?TimeInvalid|BadInvalidTimestamp/,
    "The server takes our certificate or our time for invalid. Check both clocks, and the certificate's dates.",
  ],
  [
    /BadCertificate(Issuer)?Revo/,
    "The server finds our certificate revoked, or lacks its CA's revocation list. Ask its administrator.",
  ],
  [
    /BadServerHalted|BadShutdown|BadServerNotConnected|BadOutOfService/,
    'The server is starting or stopping. It is tried again.',
  ],
  [/BadLicense/, "Check the server's licence."],
  [
    /BadSession|BadSecureChannel(Id|Token|Closed)|ended the subscription/,
    'The server has ended the session. Connecting afresh.',
  ],
  [
    /BadTcpMessageType|BadTcpMessageTooLarge|invalid message|maximum chunk size|expecting ACK/i,
    'What answers on this port may not speak OPC UA. Check the port.',
  ],
];
