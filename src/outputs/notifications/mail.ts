import { createHash } from 'node:crypto';
import { domainToASCII } from 'node:url';
import { tlsOptions } from '../../plant/credentials.js';
import type { Plant } from '../../plant/plant.js';
import type { EmailChannel } from '../../plant/schema/notifications.js';
import { hostnameOf, loginOf, PATIENCE_MS, Refused, safeError } from './endpoint.js';

export interface Attachment {
  filename: string;
  content: Buffer | string;
  contentType?: string;
}

export interface Mail {
  /** Instead of the channel's recipients. */
  to?: readonly string[];
  subject: string;
  text: string;
  html?: string;
  attachments?: readonly Attachment[];
  /** Any text that is the same on each attempt. Mail systems use it to drop a second copy. */
  messageId: string;
}

interface SmtpError extends Error {
  code?: string;
  responseCode?: number;
  recipient?: string;
  rejectedErrors?: SmtpError[];
}

/** Who already has a message that others still lack, so that another attempt sends them no second copy. */
const served = new WeakMap<EmailChannel, Map<string, string[]>>();

const mailbox = (address: string): string => /<([^<>]+)>\s*$/.exec(address)?.[1] ?? address.trim();
const isFinal = ({ responseCode = 0 }: SmtpError): boolean => responseCode >= 500;

function messageIdHeader(id: string): string {
  const bare = id.replace(/^<(.*)>$/, '$1');
  if (/^[\w.+-]+@[\w.-]+$/.test(bare)) return `<${bare}>`;
  return `<${/^[\w-]+$/.test(bare) ? bare : createHash('sha256').update(id).digest('hex').slice(0, 32)}@steamloss>`;
}

function transportOptions(plant: Pick<Plant, 'folder'>, channel: EmailChannel): object {
  const { protocol, port } = new URL(channel.url);
  const secure = protocol === 'smtps:';
  const login = loginOf(channel);
  const usualPort = login ? 587 : 25;
  return {
    host: hostnameOf(channel),
    port: Number(port) || (secure ? 465 : usualPort),
    secure,
    // Left alone, nodemailer greets with [127.0.0.1] where the host's name has no dot, as in Docker. Relays turn that away.
    name: domainToASCII(mailbox(channel.from).split('@').at(-1) ?? ''),
    requireTLS: channel.starttls === 'required' || (channel.starttls === undefined && login !== undefined),
    ignoreTLS: channel.starttls === 'never',
    auth: login && { user: login.username, pass: login.password },
    tls: tlsOptions(plant.folder, channel),
    connectionTimeout: PATIENCE_MS,
    greetingTimeout: PATIENCE_MS,
    socketTimeout: 3 * PATIENCE_MS,
    disableFileAccess: true,
    disableUrlAccess: true,
  };
}

async function submit(
  plant: Pick<Plant, 'folder'>,
  channel: EmailChannel,
  { to = channel.to, subject, text, html, attachments = [], messageId }: Mail,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { createTransport } = await import('nodemailer');
  const byMessage = served.get(channel) ?? new Map<string, string[]>();
  served.set(channel, byMessage);
  const done = byMessage.get(messageId) ?? [];
  const recipients = to.map(mailbox).filter((address) => !done.includes(address));
  const sending = createTransport(transportOptions(plant, channel)).sendMail({
    envelope: { from: mailbox(channel.from), to: recipients },
    from: channel.from,
    to: [...to],
    subject: subject.replace(/[\s\p{Cc}]+/gu, ' '),
    text,
    html,
    attachments: attachments.map(({ filename, content, contentType }) => ({ filename, content, contentType })),
    messageId: messageIdHeader(messageId),
    // RFC 3834: no out-of-office replies.
    headers: { 'Auto-Submitted': 'auto-generated' },
    signal,
  });
  const { accepted, rejectedErrors = [] } = await sending.catch((error: SmtpError) => {
    // Nodemailer throws when no recipient is left. If nobody at all has the message, the channel is at fault.
    if (done.length === 0 || !error.rejectedErrors) throw error;
    return { accepted: [], rejectedErrors: error.rejectedErrors };
  });
  const rejections: SmtpError[] = rejectedErrors;
  if (rejections.length === 0) {
    byMessage.delete(messageId);
    return;
  }
  byMessage.set(messageId, [...done, ...accepted]);
  const reason = `it went to the others, but not to ${rejections.map(({ recipient }) => recipient).join(', ')}`;
  throw new (rejections.every(isFinal) ? Refused : Error)(`${reason} (${rejections[0]?.message})`);
}

/**
 * Sends one message. The error names the server and the cause, and holds no secret. It is a `Refused` when the server
 * turned down the message itself, or some of its recipients, for good; after any other, try again with the same id.
 */
export async function sendMail(
  plant: Pick<Plant, 'folder'>,
  channel: EmailChannel,
  message: Mail,
  signal?: AbortSignal,
): Promise<void> {
  try {
    await submit(plant, channel, message, signal);
  } catch (caught) {
    const error = caught as SmtpError;
    throw safeError(channel, error.code === 'EMESSAGE' && isFinal(error) ? new Refused(error.message) : error);
  }
}
