// What the runs take from the user's input of the primitive cell.
import { BOHR, info, InputError, norm, type Note, type Vec3, vec3 } from '@hall/core';
import {
  type Namelist,
  numbersOf,
  type PwCrystal,
  type PwInput,
  requireCard,
  requireNamelist,
  wordsOf,
} from '@hall/core/formats';
import { isCounts, showCounts } from '../cells.js';

export interface Template {
  readonly input: PwInput;
  readonly system: Namelist;
  readonly crystal: PwCrystal;
  /** Both for the primitive cell. */
  readonly grid: Vec3;
  readonly kMesh: Vec3;
  readonly kShift: readonly number[];
  readonly notes: readonly Note[];
}

/** Along one lattice vector. */
const MAX_GRID = 10_000;

const CARDS = ['ATOMIC_SPECIES', 'ATOMIC_POSITIONS', 'CELL_PARAMETERS', 'K_POINTS'];
const NONLOCAL_FUNCTIONAL = /hse|pbe0|b3lyp|b3p86|x3lyp|^hf$|gaupbe|scan|tpss|m06|tb09/i;

/** Part of the exchange would not be in the field that pp.x writes. */
function refuseOrbitalPotentials({ cards }: PwInput, system: Namelist): void {
  const hubbard = system.logical('lda_plus_u') ? system.get('lda_plus_u') : cards.get('HUBBARD')?.heading;
  const functional = NONLOCAL_FUNCTIONAL.test(system.string('input_dft') ?? '') && system.get('input_dft');
  const place = hubbard ?? functional;
  if (!place) return;
  throw new InputError(
    `${hubbard ? 'DFT+U' : 'this functional'} adds an exchange potential that is not a field on the grid`,
    'Use plain LDA or GGA.',
    place,
  );
}

function isSmooth(size: number): boolean {
  for (const factor of [2, 3, 5]) while (size % factor === 0) size /= factor;
  return size === 1;
}

/** A grid of the primitive cell whose multiple holds every plane wave of the supercell's density. */
function chooseGrid(system: Namelist, { lattice }: PwCrystal, supercell: Vec3, cutoff: number): Vec3 {
  return vec3((axis) => {
    const copies = supercell[axis];
    const highest = Math.floor((Math.sqrt(cutoff) * copies * norm(lattice[axis])) / (2 * Math.PI * BOHR));
    const least = Math.ceil((2 * highest + 1) / copies);
    if (!(least <= MAX_GRID)) {
      throw new InputError(
        `the grid would have more than ${MAX_GRID} points along a lattice vector`,
        'Check the units of the cell and of the cutoffs.',
        system.place,
      );
    }
    let size = least;
    while (!isSmooth(size)) size++;
    const key = `nr${axis + 1}`;
    const given = system.number(key) || size;
    if (Number.isInteger(given) && given > 0 && given <= MAX_GRID && (copies === 1 || given >= least))
      return given;
    throw new InputError(`${key} = ${given} does not suit the supercell`, `Use ${size}.`, system.get(key));
  });
}

function readMesh(input: PwInput): Pick<Template, 'kMesh' | 'kShift'> {
  const given = input.cards.get('K_POINTS');
  const remedy = 'Use K_POINTS automatic, with three counts and three shifts.';
  if (given && given.option !== 'automatic')
    throw new InputError('the k-points are not a mesh', remedy, given.heading);
  const [row] = requireCard(input, 'K_POINTS', 1).rows;
  const numbers = numbersOf(wordsOf(row.text), 6, 'the k-mesh', row);
  const kMesh = numbers.slice(0, 3);
  if (!isCounts(kMesh, 1) || Math.max(...kMesh) > MAX_GRID)
    throw new InputError(`the k-mesh is not positive and whole, up to ${MAX_GRID}`, remedy, row);
  const kShift = numbers.slice(3);
  if (kShift.some((shift) => shift !== 0 && shift !== 1))
    throw new InputError('a shift of the k-mesh is neither 0 nor 1', remedy, row);
  return { kMesh, kShift };
}

/** The numbers that the runs scale or build on. */
function checkSettings({ namelists }: PwInput, system: Namelist): void {
  const insist = (namelist: Namelist | undefined, key: string, holds: (value: number) => boolean) => {
    const value = namelist?.number(key);
    if (value === undefined || (holds(value) && Math.abs(value) < 1e9)) return;
    throw new InputError(`${key} cannot be ${value}`, 'Correct it.', namelist!.get(key));
  };
  insist(system, 'ecutwfc', (value) => value > 0);
  insist(system, 'tot_charge', Number.isFinite);
  for (const key of ['ecutrho', 'nbnd', 'nr1s', 'nr2s', 'nr3s']) insist(system, key, (value) => value >= 0);
  insist(namelists.get('electrons'), 'conv_thr', (value) => value >= 0);
}

export function readTemplate(input: PwInput, crystal: PwCrystal, supercell: Vec3): Template {
  const system = requireNamelist(input, 'system');
  refuseOrbitalPotentials(input, system);
  for (const [name, { heading }] of input.cards) {
    if (!CARDS.includes(name)) throw new InputError(`${name} cannot be carried over`, 'Remove it.', heading);
  }
  checkSettings(input, system);
  const leastCutoff = 4 * system.requiredNumber('ecutwfc');
  const cutoff = system.number('ecutrho') || leastCutoff;
  const grid = chooseGrid(system, crystal, supercell, cutoff);
  const { kMesh: given, kShift } = readMesh(input);
  const kMesh = vec3((axis) => supercell[axis] * Math.ceil(given[axis] / supercell[axis]));

  const notes: Note[] = [];
  if (![1, 2, 3].every((axis) => system.number(`nr${axis}`))) {
    const keys = grid.map((size, axis) => `nr${axis + 1} = ${size}`).join(', ');
    notes.push(info('grid-chosen', `Set ${keys} in the run that makes the Wannier functions too.`));
  }
  if (kMesh.some((count, axis) => count !== given[axis])) {
    const message = `The ${showCounts(given)} k-mesh was raised to ${showCounts(kMesh)}, a multiple of the supercell, so that all runs sample the zone alike.`;
    notes.push(info('k-mesh-raised', message));
  }
  return { input, system, crystal, grid, kMesh, kShift, notes };
}
