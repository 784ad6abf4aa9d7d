import { mapping } from '../fields.js';

export const lineAlarmsSchema = mapping({});
