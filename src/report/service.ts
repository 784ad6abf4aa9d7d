import type { Service, ServiceContext } from '../service.js';

export function services(_context: ServiceContext): Service[] {
  return [];
}
