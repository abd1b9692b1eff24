// Writers of WannierTools' files, for models made in the tests.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { type BlochModel, forEachTerm } from '@hall/core';
import { packTar } from 'modern-tar';
import { relabelled, temporaryFolder } from './support.js';

export type Files = Record<string, string | Uint8Array>;

export const TWO_ATOM_CARDS = `ATOM_POSITIONS
2            ! number of atoms
Direct
Ga 0 0 0   Ga
As 0.5 0.4 0.3 0 0 1.5

PROJECTORS
2*4
Ga s pz px py   ! projectors
As s pz px py
`;

export function inputText(
  { lattice }: BlochModel,
  { hr = 'model.dat', files = '', system = 'SOC = 0', cards = TWO_ATOM_CARDS } = {},
): string {
  return `! it's a test
&TB_FILE
Hrfile = '${hr}'
${files}
/
&CONTROL
AHC_calc = T
/
&SYSTEM
NSLAB = 10
NSLAB = 20 ! per/slab
${system}
/
&PARAMETERS
Nk1 = 5
/
LATTICE   ! rows
Angstrom
${lattice.map((row) => row.join(' ')).join('\n')}

${cards}
KPATH_BULK
1
G 0 0 0 X 0.5 0 0
`;
}

/** All spins up first. */
export const blocked = (model: BlochModel): BlochModel =>
  relabelled(model, (i) => (i >> 1) + ((i % 2) * model.centres.length) / 2);

export function sparseText({ hamiltonian }: BlochModel, cellsLine = ''): string {
  const lines: string[] = [];
  forEachTerm(hamiltonian, (cell, row, column, re, im) =>
    lines.push(`${cell.join(' ')} ${row + 1} ${column + 1} ${re.toFixed(8)} ${im.toFixed(8)}\n`),
  );
  return `! sparse\n${lines.length} ! lines\n${hamiltonian.size} ! functions\n${cellsLine}${lines.reverse().join('')}`;
}

export const tarOf = (files: Files): Promise<Uint8Array> =>
  packTar(
    Object.entries(files).map(([name, content]) => {
      const body = Buffer.from(content);
      return { header: { name, size: body.length, mtime: new Date(0) }, body };
    }),
  );

export const archiveOf = async (files: Files): Promise<Uint8Array> => gzipSync(await tarOf(files));

export function folderOf(files: Files): string {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
