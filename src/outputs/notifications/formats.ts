/** A notice as each kind of webhook wants it. Names and messages are users' text, and must not turn into markup. */
import type { Notice } from '../../pipeline/notices/notice.js';
import type { WebhookChannel } from '../../plant/schema/notifications.js';

export interface WebhookBody {
  contentType: string;
  content: string;
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
const ZERO_WIDTH_SPACE = '\u200b';

const escaped = (text: string): string => text.replace(/[&<>]/g, (character) => ENTITIES[character] ?? character);
const json = (body: object): WebhookBody => ({ contentType: 'application/json', content: JSON.stringify(body) });

/** A notice's text starts with its subject. */
const detailsOf = ({ subject, text }: Notice): string =>
  text.slice(text.startsWith(subject) ? subject.length : 0).trim();

/** An Adaptive Card. A TextBlock would be read as Markdown, and a TextRun is not. */
function teams(notice: Notice): WebhookBody {
  const block = (text: string, spacing: string, style: object = {}): object => ({
    type: 'RichTextBlock',
    spacing,
    // Two braces would start a date function.
    inlines: [{ type: 'TextRun', text: text.replaceAll('{{', `{${ZERO_WIDTH_SPACE}{`), ...style }],
  });
  const color = { raised: 'Attention', cleared: 'Good', diagnosed: 'Diagnosis', test: 'Default' }[notice.event];
  const lines = detailsOf(notice)
    .split('\n\n')
    .flatMap((paragraph) => paragraph.split('\n').map((line, index) => block(line, index === 0 ? 'Medium' : 'None')));
  const content = {
    $schema: 'http://adaptivecards.io/schemas/adaptive-card.json',
    type: 'AdaptiveCard',
    version: '1.2',
    body: [block(notice.subject, 'None', { weight: 'Bolder', color }), ...lines],
  };
  return json({
    type: 'message',
    attachments: [{ contentType: 'application/vnd.microsoft.card.adaptive', contentUrl: null, content }],
  });
}

/** Chat's `text` has no escapes, so it holds only the subject, with its signs kept apart. A card takes escaped HTML. */
function googleChat(notice: Notice): WebhookBody {
  const textParagraph = { text: escaped(detailsOf(notice)).replaceAll('\n', '<br>') };
  return json({
    text: notice.subject.replace(/[<*~`]|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, `${ZERO_WIDTH_SPACE}$&${ZERO_WIDTH_SPACE}`),
    cardsV2: [{ cardId: notice.id, card: { sections: [{ widgets: [{ textParagraph }] }] } }],
  });
}

export const FORMATS: Record<WebhookChannel['format'], (notice: Notice) => WebhookBody> = {
  json,
  teams,
  slack: ({ text }) => json({ text: escaped(text), mrkdwn: false, unfurl_links: false }),
  'google-chat': googleChat,
  text: ({ text }) => ({ contentType: 'text/plain; charset=utf-8', content: text }),
};
