import { SECOND_MS } from '../../base/time.js';
import type { Notice } from '../../pipeline/notices/notice.js';
import type { Plant } from '../../plant/plant.js';
import type { Channel } from '../../plant/schema/notifications.js';
import { PATIENCE_MS, safeError } from './endpoint.js';
import { sendMail } from './mail.js';
import { publishNotice } from './mqtt.js';
import { postNotice } from './webhook.js';

/** One attempt. Its error is safe to show; see `Refused` and `Busy` for what it may say about the next. */
export async function deliver(plant: Plant, channel: Channel, notice: Notice, stop?: AbortSignal): Promise<void> {
  if (channel.type === 'email') {
    return sendMail(plant, channel, { subject: notice.subject, text: notice.text, messageId: notice.id }, stop);
  }
  const attempt = new AbortController();
  const abort = (): void => attempt.abort();
  const timer = setTimeout(abort, PATIENCE_MS);
  stop?.addEventListener('abort', abort);
  try {
    if (channel.type === 'webhook') await postNotice(plant, channel, notice, attempt.signal);
    else await publishNotice(plant, channel, notice, attempt.signal);
  } catch (error) {
    throw safeError(channel, attempt.signal.aborted ? `no answer within ${PATIENCE_MS / SECOND_MS} s` : error);
  } finally {
    clearTimeout(timer);
    stop?.removeEventListener('abort', abort);
  }
}
