/** What to do about a failure, by a pattern in its message. The first that fits counts. */
export type Remedies = readonly (readonly [RegExp, string])[];

/** What any protocol can meet. Only the first two can come from a wrong address. */
const GENERAL: Remedies = [
  [/ENOTFOUND/, 'No host has this name. Check the address.'],
  [/ECONNREFUSED/, 'Nothing listens on this port. Check the address, and that the server runs.'],
  [/EAI_AGAIN/, "The name server doesn't answer. Check this machine's DNS."],
  [
    /E(HOST|NET)(UNREACH|DOWN)|ETIMEDOUT|EADDRNOTAVAIL/,
    "The host can't be reached. Check that it is on, the network and any firewall.",
  ],
  [/EMFILE|ENFILE|ENOBUFS/, 'This machine has run out of sockets. Raise its limit on open files.'],
  [/ENOSPC|EROFS|(EACCES|EPERM).*(open|mkdir|rename)/, "The data folder can't be written. Check its space and rights."],
  [/EACCES|EPERM/, 'This machine forbids the connection. Check its firewall.'],
  [/clock stepped|could not be written|was lost|renumbered/, 'Connecting afresh.'],
  [
    /ECONNRESET|EPIPE|closed|disconnect|socket/i,
    "The connection was cut. Check the server's log, and any firewall or proxy on the way.",
  ],
  [/timeout|timed out|no answer|silent/i, 'Check the network, any firewall, and that the server is not overloaded.'],
];

export function remedyFor(problem: string, own: Remedies): string {
  return [...own, ...GENERAL].find(([pattern]) => pattern.test(problem))?.[1] ?? "Check the server's log.";
}
