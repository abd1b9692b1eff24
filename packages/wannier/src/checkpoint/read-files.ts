import { InputError } from '@hall/core';
import { agreedLattice } from '../assemble/geometry.js';
import { scissorsOf } from '../assemble/scissors.js';
import type { ModelFiles } from '../files/kinds.js';
import { readWin, type Win } from '../files/win.js';
import type { ParseOptions, PositionFormula } from '../options.js';
import { checkWin, checkWindows } from './agreement.js';
import { type Checkpoint, type Counts, readChk } from './chk.js';
import { readEig } from './eig.js';
import { namedFormula } from './formula.js';
import type { BandData } from './gauge.js';
import { type Overlaps, readOverlaps } from './overlaps.js';
import { readSpn } from './spn.js';

export interface CheckpointContents extends BandData {
  readonly win?: Win;
  readonly formula: PositionFormula;
  readonly overlaps?: Overlaps;
  /** Whether ties among images are broken as Wannier90 and postw90 break them. */
  readonly asWannier90?: boolean;
}

/** Bytes for each element and k-point: a matrix on the mesh, an operator, and the images and terms they share. */
const BYTES = { matrix: 16, operator: 24, shared: 160 };

export function memoryFor({ mmn, spn }: { mmn?: unknown; spn?: unknown }, formula: PositionFormula) {
  return ({ bands, points, neighbours, size }: Counts): number => {
    const local = spn ? 7 : 1;
    const channels = mmn ? (formula === 'midpoint' ? neighbours : 3) : 0;
    const perElement =
      local * (BYTES.matrix * (1 + channels) + BYTES.operator * (mmn ? 4 : 1)) + BYTES.shared;
    const states = points * bands * size * (spn ? 4 : 1) + (mmn || spn ? (neighbours + 4) * bands ** 2 : 0);
    return perElement * points * size ** 2 + BYTES.matrix * states;
  };
}

function requireFiles(files: ModelFiles, { positionFormula }: ParseOptions, made?: Checkpoint) {
  const { chk, eig, mmn } = files;
  const place = { file: (chk ?? Object.values(files).at(0))?.name };
  if (!(chk ?? made) || !eig) {
    throw new InputError(
      chk ? 'there is no .eig file with the energies' : 'there is no .chk file with the Wannier functions',
      'Keep the .chk, .eig, .mmn and .spn files of the run together under one seed name.',
      place,
    );
  }
  if (positionFormula && !mmn) {
    throw new InputError(
      '`positionFormula` needs the .mmn file',
      'Put it beside the checkpoint, or drop the option.',
      place,
    );
  }
  return { chk, eig };
}

/** Reads each file once, the largest last, and checks it against the checkpoint. One that was `made` replaces the file. */
export async function readCheckpointFiles(
  files: ModelFiles,
  options: ParseOptions,
  made?: Checkpoint,
): Promise<CheckpointContents> {
  const { chk, eig } = requireFiles(files, options, made);
  const win = files.win && (await readWin(files.win, options));
  const formula = options.positionFormula ?? namedFormula(win) ?? 'midpoint';
  const checkpoint = made ?? (await readChk(chk!, { ...options, memoryFor: memoryFor(files, formula) }));
  if (win && !made) checkWin(win, checkpoint);
  agreedLattice({ lattice: checkpoint.lattice, hamiltonian: checkpoint }, win, options.lattice);
  const energies = await readEig(eig, checkpoint, options);
  if (!made) checkWindows(eig.name, energies, checkpoint, win);
  const data = {
    checkpoint,
    energies,
    scissors: scissorsOf(win, checkpoint.size),
    spin: files.spn && (await readSpn(files.spn, checkpoint, options)),
  };
  const overlaps = files.mmn && (await readOverlaps(files.mmn, data, formula, options));
  const asWannier90 = !made && (files.wsvec !== undefined || formula !== 'midpoint');
  return { ...data, win, formula, overlaps, asWannier90 };
}
