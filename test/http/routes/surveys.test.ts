import { expect, it } from 'vitest';
import { testApp } from '../../support/app.js';
import { paperLoss, row, surveyPlant, tableOf } from '../../support/surveys.js';

const TABLE = Buffer.from(tableOf([row('A', 11.2), row('B', -1)]));

it('imports, shows, ranks and removes a survey', async () => {
  const { app, get, upload, store } = await testApp(surveyPlant());
  expect((await upload('/surveys?name=walk.csv', TABLE)).json()).toMatchObject({
    id: '2026-01-15-walk',
    refused: [{ row: 3, section: 'B' }],
  });
  expect(store.surveys.readings()).toHaveLength(1);
  expect((await get('/surveys/results')).json().sections[0].jacketLossWPerM).toBeCloseTo(
    paperLoss({ surface: 11.2 }),
    6,
  );
  expect((await get('/retrofit?cost=200%20EUR/m')).json().sections[0]).toMatchObject({
    section: 'A',
    investment: 20_000,
    class: 'A',
  });
  expect((await get('/retrofit/repairs.xlsx')).rawPayload.toString('latin1', 0, 2)).toBe('PK');

  const refusals = [
    await get('/retrofit?budget=plenty'),
    await get('/surveys/results?survey=other'),
    await upload('/surveys', Buffer.from('a,b\n1,2')),
    await upload('/thermograms', Buffer.from([0xff, 0xd8, 0xff, 0xd9])),
    await upload('/retrofit', TABLE),
  ];
  expect(refusals.map(({ statusCode }) => statusCode)).toEqual([400, 404, 400, 400, 400]);
  const remove = () => app.inject({ method: 'DELETE', url: '/api/v1/surveys/2026-01-15-walk' });
  expect([(await remove()).statusCode, (await remove()).statusCode, (await get('/surveys')).json()]).toEqual([
    204,
    404,
    [],
  ]);
});

it('lets a viewer calculate, but not change the surveys', async () => {
  const { get, upload } = await testApp(surveyPlant({ http: { anonymous: true } }));
  expect([(await get('/retrofit')).statusCode, (await upload('/surveys', TABLE)).statusCode]).toEqual([200, 403]);
});
