import type { Api } from '../api.js';
import type { ApiContext } from '../context.js';

export function reportRoutes(_api: Api, _context: ApiContext): void {}
