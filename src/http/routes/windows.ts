import { windowRecord } from '../../monitor/line-window.js';
import type { Api } from '../api.js';
import type { ApiContext } from '../context.js';

export function windowRoutes(api: Api, { plant, store }: ApiContext): void {
  api.get('/windows/latest', { schema: { summary: "Each line's last closed window", tags: ['windows'] } }, () =>
    plant.lines.flatMap(({ id }) => store.windows.latest(id) ?? []).map(windowRecord),
  );
}
