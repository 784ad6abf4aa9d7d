import type { z } from 'zod';
import { mapping, number, text } from '../fields.js';

export const httpSchema = mapping({
  host: text().default('127.0.0.1').describe('The address to listen on.'),
  port: number({ min: 0, max: 65_535, whole: true }).default(8080).describe('The port; 0 takes any free one.'),
});

export type HttpSettings = z.output<typeof httpSchema>;
