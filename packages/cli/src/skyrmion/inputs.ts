import type { Vec3 } from '@hall/core';
import { fileSource } from '@hall/core/node';
import { randomSpinInputs, type RandomSpinOptions } from '@hall/skyrmion';
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { writeNewFolder } from '../output/folder.js';
import { noteLine } from '../output/text.js';

export interface InputsFlags extends Pick<RandomSpinOptions, 'species' | 'count' | 'seed' | 'cone'> {
  readonly supercell?: number | Vec3;
  readonly sheet?: boolean;
  readonly output: string;
  readonly json?: boolean;
}

/** The path without links, of which the last parts need not exist yet. */
const physical = (path: string): string =>
  existsSync(path) ? realpathSync(path) : join(physical(dirname(path)), basename(path));

export async function runInputs(path: string, flags: InputsFlags): Promise<void> {
  const { species, count, seed, cone, sheet, output, supercell: copies = 1 } = flags;
  const { files, ...inputs } = await randomSpinInputs(fileSource(path), {
    species,
    count,
    seed,
    cone,
    supercell: typeof copies === 'number' ? [copies, copies, sheet ? 1 : copies] : copies,
    dimensions: sheet ? 2 : 3,
    inputFolder: relative(join(physical(resolve(output)), 'run'), physical(resolve(dirname(path)))),
  });
  writeNewFolder(output, '--output', files);
  const { supercell, runs, notes } = inputs;
  const summary = [
    `Folder         ${output}`,
    `Magnetic runs  ${runs.length}`,
    `Cell           ${supercell.join('×')}`,
    `Spins in each  ${runs[0].spins.length}`,
    '',
    `Start them, and the nonmagnetic run, with ${join(output, 'run.sh')}`,
    ...notes.map(noteLine),
  ];
  const document = { schema: 'hall/skyrmion-inputs/1', folder: output, ...inputs };
  process.stdout.write(`${flags.json ? JSON.stringify(document) : summary.join('\n')}\n`);
}
