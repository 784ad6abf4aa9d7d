import { suggest } from '../base/suggest.js';
import { iso } from '../base/time.js';
import type { Store } from '../store/store.js';

export interface SurveyEntry {
  id: string;
  file: string | null;
  start: string;
  end: string;
  sections: number;
}

export function surveyList(store: Store): SurveyEntry[] {
  return store.surveys
    .list()
    .map(({ id, file, firstMs, lastMs, sections }) => ({ id, file, start: iso(firstMs), end: iso(lastMs), sections }));
}

/** Why an id names no survey, or undefined if it names one. */
export function unknownSurvey(store: Store, id: string): string | undefined {
  const ids = store.surveys.list().map((survey) => survey.id);
  return ids.includes(id) ? undefined : `There is no survey "${id}". ${suggest(id, ids) || 'None has been imported.'}`;
}
