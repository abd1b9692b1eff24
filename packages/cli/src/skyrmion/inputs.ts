import type { Vec3 } from '@hall/core';
import { fileSource, physicalPath } from '@hall/core/node';
import { randomSpinInputs, type RandomSpinOptions } from '@hall/skyrmion';
import { dirname, join, relative } from 'node:path';
import { deliver } from '../output/deliver.js';
import { writeNewFolder } from '../output/folder.js';

export interface InputsFlags extends Pick<RandomSpinOptions, 'species' | 'count' | 'seed' | 'cone'> {
  readonly supercell?: number | Vec3;
  readonly sheet?: boolean;
  readonly output: string;
  readonly json?: boolean;
}

export async function runInputs(path: string, flags: InputsFlags): Promise<void> {
  const { species, count, seed, cone, sheet, output, supercell: copies } = flags;
  const { files, ...inputs } = await randomSpinInputs(fileSource(path), {
    species,
    count,
    seed,
    cone,
    supercell: typeof copies === 'number' ? [copies, copies, sheet ? 1 : copies] : copies,
    dimensions: sheet ? 2 : 3,
    inputFolder: relative(join(physicalPath(output), 'run'), physicalPath(dirname(path))),
  });
  writeNewFolder(output, '--output', files);
  const { supercell, runs } = inputs;
  const summary = [
    `Folder         ${output}`,
    `Magnetic runs  ${runs.length}`,
    `Cell           ${supercell.join('×')}`,
    `Spins in each  ${runs[0].spins.length}`,
    '',
    `Start them, and the nonmagnetic run, with ${join(output, 'run.sh')}`,
  ];
  const document = { schema: 'hall/skyrmion-inputs/1', folder: output, ...inputs };
  await deliver({ document, table: () => summary.join('\n') }, flags);
}
