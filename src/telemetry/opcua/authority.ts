/** Trust in a server by the CA that has signed its certificate. */
import { X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { readCertificates } from '../../plant/credentials.js';
import type { OpcuaConnection } from '../../plant/schema/connections.js';
import { subjectOf } from './trust-store.js';

/** A server may send its issuers' certificates after its own. */
function chainIn(bytes: Buffer): X509Certificate[] {
  if (bytes.length === 0) return [];
  const certificate = new X509Certificate(bytes);
  return [certificate, ...chainIn(bytes.subarray(certificate.raw.length))];
}

/** From the certificate up to one of the authorities, or undefined where no such way exists. */
function pathOf(
  certificate: X509Certificate,
  issuers: readonly X509Certificate[],
  authorities: readonly X509Certificate[],
): X509Certificate[] | undefined {
  const hasSigned = (issuer: X509Certificate): boolean =>
    issuer.ca && certificate.checkIssued(issuer) && certificate.verify(issuer.publicKey);
  const authority = authorities.find(hasSigned);
  if (authority) return [certificate, authority];
  const issuer = issuers.find(hasSigned);
  const rest =
    issuer &&
    pathOf(
      issuer,
      issuers.filter((each) => each !== issuer),
      authorities,
    );
  return rest && [certificate, ...rest];
}

/** Undefined when the connection's CA vouches for the server. Otherwise why not, which is empty without a CA. */
export function objectionOfCa(
  shown: Buffer,
  endpoint: string,
  { ca, serverName }: OpcuaConnection,
  folder: string,
): string | undefined {
  if (ca === undefined) return '';
  const [certificate, ...issuers] = chainIn(shown) as [X509Certificate, ...X509Certificate[]];
  const path = pathOf(certificate, issuers, readCertificates(folder, ca));
  if (!path) return `the CA in ${ca} has not signed it`;
  const lapsed = path.find(
    ({ validFrom, validTo }) => Date.now() < Date.parse(validFrom) || Date.now() > Date.parse(validTo),
  );
  if (lapsed) return `${subjectOf(lapsed)} has expired or is not yet valid (${lapsed.validFrom} to ${lapsed.validTo})`;
  // The CA also signs for other machines, and none of those may stand in for this one.
  const name = serverName ?? new URL(endpoint).hostname.replace(/^\[|\]$/g, '');
  if (isIP(name) ? certificate.checkIP(name) : certificate.checkHost(name)) return undefined;
  return `it is for ${certificate.subjectAltName ?? 'another name'}, not for ${name}. Dial one of its names, or say which to expect with "serverName"`;
}
