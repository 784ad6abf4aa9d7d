import { z } from 'zod';
import { toCelsius } from '../../physics/constants.js';
import { MATERIALS } from '../../plant/catalogue/materials.js';
import { calculateData } from '../../studies/calc/calculate.js';
import type { Api } from '../common/api.js';
import type { ApiContext } from '../common/context.js';

const materialsSchema = z.array(
  z.object({
    name: z.string(),
    conductivity: z
      .object({ a0: z.number(), a1: z.number(), a2: z.number(), a3: z.number().optional() })
      .describe('λ = a0 + a1·t + a2·t² + a3·t³ in W/(m·K), with t in °C.'),
    minC: z.number().nullable(),
    maxC: z.number().nullable(),
    source: z.string(),
    own: z.boolean().describe('Whether it is from the plant file. A case that uses it must list it under `materials`.'),
  }),
);

export type MaterialsReply = z.output<typeof materialsSchema>;

const caseSchema = z
  .looseObject({
    calculate: z
      .string()
      .describe('`loss`, `thickness`, `modernisation`, `steam`, `survey`, `leak` or `pressure-drop`.'),
  })
  .describe('A case, with the keys of a case file.');

const calculationSchema = z.object({
  result: z.unknown().describe('What `steamloss calc --json` prints.'),
  sheet: z.unknown().describe('The same as labelled figures, tables, notes and warnings, in SI.'),
});

const degreesC = (kelvin: number | undefined): number | null =>
  kelvin === undefined ? null : Number(toCelsius(kelvin).toFixed(6));

export function calcRoutes(api: Api, { plant }: ApiContext): void {
  const own = plant.materials ?? {};
  const materials = [...new Map([...MATERIALS, ...Object.entries(own)])].map(([name, material]) => ({
    name,
    conductivity: material.conductivity,
    minC: degreesC(material.minK),
    maxC: degreesC(material.maxK),
    source: material.source,
    own: Object.hasOwn(own, name),
  }));
  api.get(
    '/materials',
    { schema: { summary: 'The insulation materials', tags: ['calculators'], response: { 200: materialsSchema } } },
    () => materials,
  );
  api.post(
    '/calc',
    {
      config: { access: 'view' },
      bodyLimit: 32 * 1024,
      schema: {
        summary: 'Run a calculator on a case',
        tags: ['calculators'],
        body: caseSchema,
        response: { 200: calculationSchema },
      },
    },
    ({ body }) => calculateData(body),
  );
}
