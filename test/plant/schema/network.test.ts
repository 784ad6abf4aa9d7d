import { expect, it } from 'vitest';
import { plantOf, STEAM_LINE, sectionOf } from '../../support/record.js';

it('wants consumers behind a link that is said not to be reversible, or all its steam would count as loss', () => {
  const lines = [STEAM_LINE, { id: 'T', sections: [sectionOf('T-1')] }];
  const links = [{ id: 'feed', from: 'S', to: 'T', flow: '2 t/h', reversible: false }];
  expect(() => plantOf({ lines, links })).toThrow(/A balance needs both sides. Add "consumers"/);
});
