// A checkpoint beside _tb.dat or _hr.dat holds the true spin and a better position. It is read if it is of the same run.
import {
  baseName,
  type BlochModel,
  InputError,
  type RealSpaceOperator,
  type Vec3,
  vec3,
  warning,
  withoutUndefined,
} from '@hall/core';
import { vectorOf, wordsOf } from '@hall/core/formats';
import { blochMatrix } from '@hall/linalg';
import { assembleModel } from './assemble/assemble.js';
import { meshOfRun } from './assemble/mesh.js';
import { toOperator } from './assemble/operators.js';
import { filesReadNote } from './assemble/provenance.js';
import type { FileContents } from './assemble/read-files.js';
import { withScissors } from './assemble/scissors.js';
import { checkpointModel } from './checkpoint/checkpoint-model.js';
import type { ModelFiles } from './files/kinds.js';
import type { Win } from './files/win.js';
import type { ParseOptions } from './options.js';

/** In eV: above what the six decimals of `_hr.dat` add up to over thousands of cells. */
const SAME_HAMILTONIAN = 3e-4;

export const CHECKPOINT_PASSED_OVER = 'checkpoint-not-used';

/** A few points of the ab initio mesh, where the choice of images does not matter. */
function meshPoints(win?: Win): Vec3[] {
  const listed = win?.entries.block('kpoints')?.lines;
  const steps = [0, 1, 2, 3];
  if (!listed?.length)
    return steps.map((step) => vec3((axis) => (win?.mesh ? (step * (axis + 1)) / win.mesh[axis] : 0)));
  return steps
    .map((step) => listed[Math.floor(listed.length * ((step * 0.618) % 1))])
    .map((line) => vectorOf(wordsOf(line.text).slice(0, 3), 'a k-point', line));
}

function agree(a: RealSpaceOperator, b: RealSpaceOperator, points: readonly Vec3[]): boolean {
  return (
    a.size === b.size &&
    points.every((k) => {
      const other = blochMatrix(b, k).data;
      return blochMatrix(a, k).data.every((value, at) => Math.abs(value - other[at]) < SAME_HAMILTONIAN);
    })
  );
}

/** Without a `.mmn` file, the checkpoint gives S and the text files give the position. */
function withPositionOf(text: BlochModel, model: BlochModel, files: ModelFiles): BlochModel {
  const { chk, eig, spn, win, tb, r } = files;
  const notes = [
    filesReadNote([chk, eig, spn, tb ?? r, win]),
    ...model.notes.filter(({ code }) => !['files-read', 'no-anomalous-position'].includes(code)),
    ...text.notes.filter(({ code }) => code.startsWith('position-')),
  ];
  const { centres, position, positionError } = text;
  return withoutUndefined({ ...model, centres, position, positionError, notes });
}

/** The model of the checkpoint if it has the Hamiltonian of the text files, or else its fault. */
async function fittingCheckpoint(
  files: ModelFiles,
  { hamiltonian: table, win }: FileContents,
  options: ParseOptions,
): Promise<BlochModel | string> {
  try {
    const model = await checkpointModel(files, options);
    const shifted = withScissors(table, win, meshOfRun(table, model.lattice, win));
    const { operator } = toOperator(shifted, 0, { hamiltonian: table });
    return agree(model.hamiltonian, operator, meshPoints(win)) ? model : 'it holds another Hamiltonian';
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `its files are refused (${baseName(error.file ?? files.chk!.name)}: ${error.problem})`;
  }
}

export async function richestModel(
  files: ModelFiles,
  contents: FileContents,
  options: ParseOptions,
): Promise<BlochModel> {
  const { chk, eig, mmn, spn } = files;
  const offersMore = mmn || (spn && !options.spinMatrices && !options.positionFormula);
  if (options.checkpoint === false || !chk || !eig || !offersMore) return assembleModel(contents, options);
  const found = await fittingCheckpoint(files, contents, options);
  if (typeof found !== 'string') {
    return found.position || !contents.position
      ? found
      : withPositionOf(assembleModel(contents, options), found, files);
  }
  const text = assembleModel(contents, options);
  const message =
    `${baseName(contents.hamiltonian.file)} was read without ${baseName(chk.name)}, as ${found}. ` +
    'Name the file that you mean, or remove the stale ones.';
  const notes = text.notes.filter(({ code }) => code !== 'checkpoint-available');
  return { ...text, notes: [...notes, warning(CHECKPOINT_PASSED_OVER, message)] };
}
