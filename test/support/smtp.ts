/** A real mail server on loopback, and a reader of what it receives. */
import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';

const unquote = (text) =>
  Buffer.from(
    text.replace(/=\r\n/g, '').replace(/=([0-9A-F]{2})/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16))),
    'latin1',
  );

/** RFC 2047. */
const decodeWords = (value) =>
  value
    .replace(/\?=\s+=\?/g, '?==?')
    .replace(/=\?utf-8\?([QB])\?(.*?)\?=/gi, (_, kind, word) =>
      (/b/i.test(kind) ? Buffer.from(word, 'base64') : unquote(word.replaceAll('_', ' '))).toString(),
    );

function split(raw) {
  const end = raw.indexOf('\r\n\r\n');
  const lines = raw.slice(0, end).split(/\r\n(?![ \t])/);
  const pairs = lines.map((line) => /^([^:]+):\s*(.*)$/.exec(line.replace(/\r\n/g, '')));
  const headers = Object.fromEntries(pairs.map(([, name, value]) => [name.toLowerCase(), decodeWords(value)]));
  return { headers, body: raw.slice(end + 4) };
}

function leaves(raw) {
  const { headers, body } = split(raw);
  const contentType = headers['content-type'];
  const boundary = /boundary="?([^";]+)/.exec(contentType)?.[1];
  if (boundary) {
    const parts = `\r\n${body}`.split(`\r\n--${boundary}`).slice(1, -1);
    return parts.flatMap((part) => leaves(part.slice(2)));
  }
  const encoding = headers['content-transfer-encoding'];
  const content =
    encoding === 'quoted-printable' ? unquote(body) : Buffer.from(body, encoding === 'base64' ? 'base64' : 'latin1');
  const filename = /filename="?([^";]+)/.exec(headers['content-disposition'] ?? '')?.[1];
  return [{ contentType: contentType.split(';')[0], filename, content }];
}

function parse(raw) {
  const { headers } = split(raw);
  const parts = leaves(raw);
  const inline = (type) =>
    parts
      .find(({ contentType, filename }) => contentType === type && !filename)
      ?.content.toString()
      .replaceAll('\r\n', '\n');
  const attachments = parts.filter(({ filename }) => filename);
  return { raw, headers, subject: headers.subject, text: inline('text/plain'), html: inline('text/html'), attachments };
}

export const smtpError = (responseCode, message) => Object.assign(new Error(message), { responseCode });

/**
 * `messages` holds { from, to, user, secure, headers, subject, text, html, attachments, raw }. While `refusal` is set
 * to an `smtpError`, every message gets that reply. `options` go to smtp-server; with `key` and `cert` it offers STARTTLS.
 */
export async function startSmtp({ port = 0, ...options } = {}) {
  const handle = { messages: [], refusal: null };
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    disabledCommands: options.key ? [] : ['STARTTLS'],
    closeTimeout: 100,
    async onData(stream, { envelope, user, secure }, reply) {
      const raw = (await buffer(stream)).toString('latin1');
      const to = envelope.rcptTo.map(({ address }) => address);
      if (!handle.refusal) handle.messages.push({ from: envelope.mailFrom.address, to, user, secure, ...parse(raw) });
      reply(handle.refusal);
    },
    ...options,
  });
  // A client that hangs up, as one does on a certificate that it distrusts, is an error event here.
  server.on('error', () => undefined);
  const listener = server.listen(port, '127.0.0.1');
  await once(listener, 'listening');
  return Object.assign(handle, {
    port: listener.address().port,
    url: `${options.secure ? 'smtps' : 'smtp'}://127.0.0.1:${listener.address().port}`,
    stop: () => new Promise((resolve) => server.close(resolve)),
  });
}
