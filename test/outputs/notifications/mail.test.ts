import { describe, expect, it, onTestFinished } from 'vitest';
import { Refused } from '../../../src/outputs/notifications/endpoint.js';
import { sendMail } from '../../../src/outputs/notifications/mail.js';
import { smtpError, startSmtp } from '../../support/smtp.js';

const PLANT = { folder: '.' };
const NOTE = { subject: 'March', text: 'Attached.', messageId: 'note-1' };

async function setUp(serverOptions = {}, channelKeys = {}) {
  const server = await startSmtp(serverOptions);
  onTestFinished(() => server.stop());
  const to = ['shift@example.com', 'Energy Desk <energy@example.com>'];
  return { server, channel: { type: 'email', url: server.url, from: 'steamloss@example.com', to, ...channelKeys } };
}

describe('sendMail', () => {
  it('delivers text, HTML and attachments unchanged', async () => {
    const { server, channel } = await setUp();
    const content = Buffer.from([0, 255, 13, 10, 46, 13, 10]);
    const attachments = [{ filename: 'report.pdf', contentType: 'application/pdf', content }];
    await sendMail(PLANT, channel, { ...NOTE, subject: 'Рафинерия: CO₂', html: '<p>12 °C</p>', attachments });
    expect(server.messages).toMatchObject([
      {
        from: 'steamloss@example.com',
        to: ['shift@example.com', 'energy@example.com'],
        subject: 'Рафинерия: CO₂',
        text: 'Attached.',
        html: '<p>12 °C</p>',
        attachments,
        headers: { 'message-id': '<note-1@steamloss>' },
      },
    ]);
  });

  it("greets with the sender's domain", async () => {
    const greetings = [];
    const onMailFrom = (_, { hostNameAppearsAs }, reply) => reply(greetings.push(hostNameAppearsAs) && null);
    const { channel } = await setUp({ onMailFrom }, { from: 'Steam <steam@plant.example.com>' });
    await sendMail(PLANT, channel, NOTE);
    expect(greetings).toEqual(['plant.example.com']);
  });

  it('lets no text start a header or end the message', async () => {
    const { server, channel } = await setUp();
    const text = 'one\n.\nMAIL FROM:<x@example.com>\n';
    await sendMail(PLANT, channel, { subject: 'A\r\nBcc: x@example.com', text, messageId: 'a>\r\nCc: x@example.com' });
    expect(server.messages).toMatchObject([{ subject: 'A Bcc: x@example.com', text }]);
    expect(server.messages[0].to).toHaveLength(2);
    expect(server.messages[0].headers).not.toHaveProperty('bcc');
    expect(server.messages[0].headers).not.toHaveProperty('cc');
  });

  it('tries again only for the recipient who was put off', async () => {
    let busy = true;
    const { server, channel } = await setUp({
      onRcptTo: ({ address }, _, reply) =>
        reply(busy && address.startsWith('energy') ? smtpError(450, 'Greylisted') : null),
    });
    const error = await sendMail(PLANT, channel, NOTE).catch((caught) => caught);
    expect(error.message).toContain('not to energy@example.com');
    expect(error).not.toBeInstanceOf(Refused);
    busy = false;
    await sendMail(PLANT, channel, NOTE);
    expect(server.messages.map(({ to }) => to)).toEqual([['shift@example.com'], ['energy@example.com']]);
  });

  it('is refused at every attempt for a recipient who is gone, so that later messages get their turn', async () => {
    const { server, channel } = await setUp({
      onRcptTo: ({ address }, _, reply) => reply(address.startsWith('energy') ? smtpError(550, 'No such user') : null),
    });
    for (let attempt = 0; attempt < 3; attempt++)
      await expect(sendMail(PLANT, channel, NOTE)).rejects.toBeInstanceOf(Refused);
    expect(server.messages.map(({ to }) => to)).toEqual([['shift@example.com']]);
  });

  it('keeps a message that the server takes for nobody', async () => {
    const { channel } = await setUp({ onRcptTo: (_to, _session, reply) => reply(smtpError(550, 'Relaying denied')) });
    await expect(sendMail(PLANT, channel, NOTE)).rejects.not.toBeInstanceOf(Refused);
  });

  it('tells a message refused for good from one put off', async () => {
    const { server, channel } = await setUp();
    server.refusal = smtpError(552, 'Too large');
    await expect(sendMail(PLANT, channel, NOTE)).rejects.toBeInstanceOf(Refused);
    server.refusal = smtpError(451, 'Later');
    await expect(sendMail(PLANT, channel, NOTE)).rejects.not.toBeInstanceOf(Refused);
  });
});
