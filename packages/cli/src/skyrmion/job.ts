// The job file of hall skyrmion. Its paths count from the file's own folder.
import { InputError } from '@hall/core';
import { checkPattern } from '@hall/skyrmion';
import { z } from 'zod';
import { readCheckedJson } from '../checked-json.js';
import { scan } from '../flag-values.js';

const path = z.string().min(1);
const triple = <Item extends z.ZodType>(item: Item) => z.tuple([item, item, item]);
const geometry = { sites: z.array(triple(z.number())).optional(), sheet: z.boolean().optional() };

const SOURCE = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('fitted'), file: path }),
  z.strictObject({ kind: z.literal('example'), name: z.enum(['Mn']) }),
  z.strictObject({ kind: z.literal('collinear'), up: path, down: path, ...geometry }),
  z.strictObject({ kind: z.literal('ferromagnet'), model: path, ...geometry }),
  z
    .strictObject({
      kind: z.literal('double-exchange'),
      lattice: z.enum(['triangular', 'square']).optional(),
      model: path.optional(),
      coupling: z.union([z.number(), z.array(z.number())]),
      ...geometry,
    })
    .refine(({ lattice, model }) => !lattice !== !model, 'Give either a lattice or a model'),
]);

const levelScan = z
  .strictObject({ from: z.number(), to: z.number(), count: z.int().min(2).max(20_000) })
  .transform(({ from, to, count }) => scan(from, to, count));

/** The options of `topologicalHall`, which checks their values. */
const SETTINGS = {
  mesh: z.union([z.int(), triple(z.int())]),
  tolerance: z.number(),
  maxPoints: z.number(),
  symmetry: z.boolean(),
  symmetryTolerance: z.number(),
  degeneracy: z.number(),
  fermi: z.union([z.number(), z.array(z.number()), levelScan]),
  relative: z.boolean(),
  temperature: z.number(),
  broadening: z.number(),
  responses: z.array(z.enum(['charge', 'spin', 'orbital'])),
  position: z.boolean(),
  electrons: z.number(),
  doping: z.number(),
  polarisation: z.boolean(),
  estimate: z.union([
    z.boolean(),
    z.strictObject({ hallCoefficient: z.number(), conductivity: z.number() }).partial(),
  ]),
};

const JOB = z
  .strictObject(SETTINGS)
  .partial()
  .extend({
    schema: z.literal('hall/skyrmion-job/1').optional(),
    name: z.string().optional(),
    source: SOURCE,
    cell: z.union([z.int(), triple(z.int()), triple(triple(z.int()))]),
    texture: z.looseObject({ kind: z.string() }),
  });

export type Job = Omit<z.output<typeof JOB>, 'texture'> & {
  readonly texture: ReturnType<typeof checkPattern>;
};

const REMEDY = 'docs/skyrmion.md describes the job file.';

export async function readJob(file: string): Promise<Job> {
  const job = await readCheckedJson(file, JOB, REMEDY);
  try {
    return { ...job, texture: checkPattern(job.texture) };
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`texture: ${error.problem}`, error.remedy, { file })
      : error;
  }
}
