import type { Api } from '../api.js';
import type { ApiContext } from '../context.js';

export function retrofitRoutes(_api: Api, _context: ApiContext): void {}
