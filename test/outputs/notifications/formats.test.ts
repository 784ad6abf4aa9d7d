import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, it, onTestFinished } from 'vitest';
import { deliver } from '../../../src/outputs/notifications/deliver.js';
import { alarmNotice } from '../../../src/pipeline/notices/notice.js';
import { parsePlant } from '../../../src/plant/load.js';
import { LEAK, plantText } from './fixtures.js';

const NAME = '*A&B* <!channel> <users/all> [x](http://x.test)';
const MESSAGE = 'HP_end_F < 1 t/h. <b>Look</b> at {{DATE(2026-03-10T00:00:00Z)}}.';

async function posted(format) {
  let seen;
  const server = createServer(async (request, reply) => {
    seen = { type: request.headers['content-type'], body: await text(request) };
    reply.writeHead(202).end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const plant = parsePlant(
    plantText({ hook: { type: 'webhook', url: `http://127.0.0.1:${server.address().port}`, format } }, { name: NAME }),
  );
  await deliver(plant, plant.notifications.hook, alarmNotice(plant.site, 'raised', { ...LEAK, message: MESSAGE }));
  return seen.type === 'application/json' ? JSON.parse(seen.body) : seen;
}

const visible = (written) => written.replaceAll('\u200b', '');

it('sends Teams an Adaptive Card, in elements that read no Markdown', async () => {
  const body = await posted('teams');
  expect(body).toMatchObject({
    type: 'message',
    attachments: [
      { contentType: 'application/vnd.microsoft.card.adaptive', content: { type: 'AdaptiveCard', version: '1.2' } },
    ],
  });
  const runs = body.attachments[0].content.body.flatMap(({ type, inlines }) =>
    type === 'RichTextBlock' ? inlines : [],
  );
  expect(runs.map((run) => [run.type, visible(run.text)]).slice(0, 2)).toEqual([
    ['TextRun', `${NAME}: ALARM, excess loss on HP`],
    ['TextRun', MESSAGE],
  ]);
  expect(runs[1].text).not.toContain('{{');
});

it('sends Slack text that can mention nobody', async () => {
  const body = await posted('slack');
  expect(body.mrkdwn).toBe(false);
  expect(body.text).toContain('*A&amp;B* &lt;!channel&gt; &lt;users/all&gt; [x](http://x.test): ALARM');
  expect(body.text).toContain('HP_end_F &lt; 1 t/h.');
});

it('sends Google Chat only fields that it knows, with no mention and no markup', async () => {
  expect(await posted('google-chat')).toEqual({
    text: expect.toSatisfy(
      (subject) => visible(subject) === `${NAME}: ALARM, excess loss on HP` && !/<users|\*A/.test(subject),
    ),
    cardsV2: [
      {
        cardId: expect.any(String),
        card: {
          sections: [
            {
              widgets: [
                { textParagraph: { text: expect.stringMatching(/^HP_end_F &lt; 1 t\/h. &lt;b&gt;Look.*<br>Raised/) } },
              ],
            },
          ],
        },
      },
    ],
  });
});

it('sends plain text as it is', async () => {
  expect(await posted('text')).toEqual({
    type: 'text/plain; charset=utf-8',
    body: expect.stringContaining(`${NAME}: ALARM, excess loss on HP\n\n${MESSAGE}`),
  });
});
