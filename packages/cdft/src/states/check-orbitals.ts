// What orbitals from a file must satisfy before any index or kernel relies on them.
import { determinant, norm, type PlaneWaveStates } from '@hall/core';
import { isVec3 } from '@hall/core/math';
import type { DftOrbitals, OrbitalOperation, SpinBands } from './types.js';

type Description = Omit<DftOrbitals, 'read'>;

/** No length in Å, energy in eV, reduced coordinate or count of points along an axis comes near this. */
const LARGEST = 1e6;

const isNumber = (value: unknown) => typeof value === 'number' && Math.abs(value) < LARGEST;
const isCount = (value: number) => Number.isInteger(value) && value > 0;
const isVector = (value: unknown) => isVec3(value) && value.every(isNumber);
const isList = <Item>(list: readonly Item[], holds: (item: Item) => unknown, length?: number): boolean =>
  Array.isArray(list) && list.length === (length ?? list.length) && list.every(holds);

const isOperation = (operation: OrbitalOperation): boolean =>
  isList(operation?.rotation, isVector, 3) &&
  operation.rotation.flat().every((x) => Math.abs(x - Math.round(x)) < 1e-6) &&
  Math.abs(Math.abs(determinant(operation.rotation)) - 1) < 1e-4 &&
  isVector(operation.translation) &&
  typeof operation.timeReversal === 'boolean';

const areBands = ({ kPoints, energies }: SpinBands, spins: number, bands: number): boolean =>
  isList(kPoints, isVector) &&
  isList(energies, (points) => isList(points, (own) => isList(own, isNumber, bands), kPoints.length), spins);

/** The name of the first part that is damaged, if there is one. `counts` holds the waves of each k-point. */
export function damagedPart(orbitals: Description, counts: readonly number[]): string | undefined {
  const { lattice, atoms, species, mesh, shift, grid, energies, probes, fermiEnergy = 0, notes } = orbitals;
  const [spins, bands] = [energies?.length, energies?.[0]?.[0]?.length];
  const isSound = {
    'the cell':
      isList(lattice, isVector, 3) &&
      Math.abs(determinant(lattice)) > 1e-8 * lattice.reduce((product, row) => product * norm(row), 1),
    'the list of atoms':
      isList(atoms, (atom) => isVector(atom?.position) && species?.[atom.species]?.valence > 0) &&
      atoms.length > 0,
    'the k-mesh':
      isVector(mesh) && mesh.every(isCount) && isVector(shift) && shift.every((x) => Math.abs(x) <= 1),
    'the grid': isVector(grid) && grid.every(isCount),
    'the list of symmetries': isList(orbitals.operations, isOperation),
    'the list of bands':
      [1, 2].includes(spins) &&
      bands > 0 &&
      [orbitals, probes ?? orbitals].every((each) => areBands(each, spins, bands)) &&
      isNumber(fermiEnergy),
    'the number of plane waves': isList(counts, isCount, orbitals.kPoints?.length),
    'the list of notes': isList(notes, (note) => typeof note?.message === 'string'),
  };
  return Object.entries(isSound).find(([, holds]) => !holds)?.[0];
}

/** What is wrong with the bands of one k-point, if anything. */
export function faultOfStates(
  { waves, coefficients }: PlaneWaveStates,
  { grid, spinors }: Pick<Description, 'grid' | 'spinors'>,
): string | undefined {
  if (waves.some((index, at) => Math.abs(index) > grid[at % 3])) return 'a plane wave lies beyond the grid';
  const length = ((spinors ? 4 : 2) * waves.length) / 3;
  for (let start = 0; start < coefficients.length; start += length) {
    let sum = 0;
    for (let i = start; i < start + length; i++) sum += coefficients[i] * coefficients[i];
    if (!(Math.abs(sum - 1) < 1e-4)) return `band ${start / length + 1} has the norm ${sum.toPrecision(4)}`;
  }
  return undefined;
}
