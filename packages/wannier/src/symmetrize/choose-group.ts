import { type BlochModel, InputError, type Mat3, norm, type Note, type Vec3 } from '@hall/core';
import { isVec3, scaled } from '@hall/core/math';
import { option, optionsFor, parseOptions, TASK_CONTROL } from '@hall/core/options';
import { latticeGroup, operationKey, type SpaceOperation } from '@hall/symmetry/point-groups';
import { parseMagmom } from '@hall/symmetry/structures';
import { z } from 'zod';
import { AtomicTerms } from './atomic-terms.js';
import type { SiteBlocks } from './blocks.js';
import { EXCHANGE } from './criteria.js';
import { type Crystal, stretched } from './crystal.js';
import { type Element, elementsOf } from './elements.js';
import { GroupTable } from './group-table.js';
import { ownGroup } from './own-group.js';
import type { SymmetrizeReport } from './types.js';

const DEFAULT_TOLERANCE = 0.005;

export interface ChosenGroup {
  readonly group: readonly Element[];
  readonly source: SymmetrizeReport['source'];
  readonly notes: readonly Note[];
}

export const SYMMETRIZE_OPTIONS = z.strictObject({
  moments: option.any<readonly Vec3[] | string>(
    'impose the group of these moments: Cartesian vectors, or a MAGMOM such as "0 0 2.2"; zeros impose time reversal',
  ),
  operations: option.any<readonly SpaceOperation[]>(
    "a whole group to impose instead, in the model's reduced coordinates",
  ),
  threshold: option.number(
    'with neither, the largest ‖gH − H‖/‖H‖ taken as noise (default: 0.08, less any term shown to be real)',
    { above: 0, max: 1 },
  ),
  tolerance: option.number('how far an operation may leave an atom from another (default: 0.005)', {
    min: 1e-8,
    max: 0.5,
    unit: 'Å',
  }),
  signal: TASK_CONTROL.signal,
});

export type SymmetrizeOptions = z.input<typeof SYMMETRIZE_OPTIONS>;

function checkOptions(options: SymmetrizeOptions, { spins }: Crystal): void {
  const { moments, operations, threshold } = parseOptions(
    SYMMETRIZE_OPTIONS,
    optionsFor(SYMMETRIZE_OPTIONS, options),
  );
  if ([moments, operations, threshold].filter((given) => given !== undefined).length > 1) {
    throw new InputError(
      'the group is given in more than one way',
      'Give only one of `moments`, `threshold` and operations.',
    );
  }
  if (moments !== undefined && spins === 'channel') {
    throw new InputError(
      'moments do not give the symmetry of one spin channel, whose spin does not turn with the crystal',
      'Leave out `moments`: the group is then found from the Hamiltonian.',
    );
  }
}

function checkOperations(operations: readonly SpaceOperation[], lattice: Mat3): void {
  const rotations = new Set(latticeGroup(lattice, 0.01).map(operationKey));
  const faulty = operations.findIndex(
    ({ rotation, translation }) => !isVec3(translation) || !rotations.has(String(rotation)),
  );
  if (faulty < 0) return;
  throw new InputError(
    `operations[${faulty}] is no operation of the lattice`,
    "Give { rotation, translation, timeReversal } in the model's reduced coordinates.",
  );
}

/** Collinear moments have no direction of their own, and take that of the model's largest exchange field. */
function momentsOf(text: string, hamiltonian: SiteBlocks): Vec3[] {
  const { crystal } = hamiltonian;
  const { moments, collinear } = parseMagmom({ text, file: '`moments`' }, crystal.atoms.length);
  if (!collinear || moments.every((moment) => norm(moment) === 0)) return moments;
  const field = new AtomicTerms(crystal)
    .exchangeFields(hamiltonian)
    .reduce((a, b) => (norm(b) > norm(a) ? b : a));
  if (norm(field) > EXCHANGE.least) return moments.map(([, , size]) => scaled(field, size / norm(field)));
  throw new InputError(
    'collinear moments have no direction, and the model has no exchange field to give them one',
    'Give `moments` three components for each atom.',
  );
}

export async function chooseGroup(
  model: BlochModel,
  hamiltonian: SiteBlocks,
  options: SymmetrizeOptions,
): Promise<ChosenGroup> {
  const { crystal } = hamiltonian;
  const { lattice, atoms, stretch } = crystal;
  checkOptions(options, crystal);
  const { tolerance = DEFAULT_TOLERANCE } = options;
  if (options.operations) {
    checkOperations(options.operations, lattice);
    const operations = options.operations.map((one) => ({
      ...one,
      translation: stretched(one.translation, 1 / stretch),
    }));
    const table = new GroupTable(elementsOf(crystal, operations, tolerance));
    return { group: table.elements, source: 'operations', notes: [] };
  }

  const moments =
    typeof options.moments === 'string' ? momentsOf(options.moments, hamiltonian) : options.moments;
  // Loaded only here, so that reading a model does not wait for moyo.
  const { findSymmetry } = await import('@hall/symmetry');
  const found = await findSymmetry({ lattice, atoms, moments }, { tolerance: options.tolerance }).catch(
    (error) => {
      throw error instanceof InputError
        ? new InputError(error.problem, forModels(error.remedy), error)
        : error;
    },
  );
  const candidates = elementsOf(crystal, found.magneticSpaceGroup.operations, found.settings.tolerance);
  const notes = found.notes.map((note) => ({ ...note, message: forModels(note.message) }));
  if (moments) return { group: candidates, source: 'moments', notes };
  const held = ownGroup(model, hamiltonian, candidates, options);
  return { group: held.group, source: 'hamiltonian', notes: [...notes, ...held.notes] };
}

/** The options of `findSymmetry` have other names, or none, for a model. */
function forModels(text: string): string {
  return text
    .replace('`tolerance`', '`tolerance` of `symmetrizeModel`')
    .replace(/(raise|lower) `momentTolerance`/, 'change the moments')
    .replace('`momentTolerance`', 'the `moments`');
}
