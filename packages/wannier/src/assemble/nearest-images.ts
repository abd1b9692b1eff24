// A mesh of N₁×N₂×N₃ points fixes an element only up to a translation T of that supercell. Wannier90
// shares it among the T that make |τ_j + R + T − τ_i| least.
import { type Mat3, norm, type Note, toCartesian, type Vec3, vec3 } from '@hall/core';
import { cellsWithin, info, minus, plus, scaled, warning } from '@hall/core/internal';
import { Images } from '../files/images.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { Win } from '../files/win.js';
import { isWignerSeitzSet } from './mesh.js';
import type { RoundedGeometry } from './precise-centres.js';

/** Wannier90's defaults: how many supercells it searches, and which distances in Å count as equal. */
const SEARCH_REACH = 3;
export const DISTANCE_TOLERANCE = 1e-5;

/** Distances in Å that differ by more than this cannot come from the same centres. */
const CENTRE_TOLERANCE = 0.05;

export const IMAGES_OFF_NOTE = info(
  'wsvec-off',
  'Hoppings stay in the cells of the file, as use_ws_distance is false.',
);

export interface Geometry {
  readonly lattice: Mat3;
  readonly centres: readonly Vec3[];
}

const lengthOfSum = (a: Vec3, b: Vec3): number =>
  Math.sqrt((a[0] + b[0]) ** 2 + (a[1] + b[1]) ** 2 + (a[2] + b[2]) ** 2);

/** τ_j − τ_i for each element. */
const separations = (centres: readonly Vec3[]): Vec3[] =>
  centres.flatMap((from) => centres.map((to) => minus(to, from)));

/** How far the difference of two images' distances moves if each coordinate of their offset moves by one. */
function sensitivity(a: Vec3, b: Vec3, offset: Vec3): number {
  const [u, v] = [a, b].map((vector) => scaled(plus(vector, offset), 1 / (lengthOfSum(vector, offset) || 1)));
  return minus(u, v).reduce((sum, x) => sum + Math.abs(x), 0);
}

/** The images, and the number of elements whose images the rounding of the centres could change. */
export function nearestImages(
  cells: readonly Vec3[],
  mesh: Vec3,
  { lattice, centres, rounding }: RoundedGeometry,
  tolerance: number,
): { images: Images; doubtful: number } {
  // Two centres, each off by √3 roundings at most, enter each of two distances.
  const margin = 4 * Math.sqrt(3) * rounding;
  let doubtful = 0;
  const offsets = separations(centres);
  const images = new Images(cells.length * offsets.length);
  const translations = cellsWithin(SEARCH_REACH).map((step) => vec3((axis) => step[axis] * mesh[axis]));
  const distances = new Float64Array(translations.length);
  cells.forEach((origin, index) => {
    const candidates = translations
      .map((translation) => {
        const cell = plus(origin, translation);
        const vector = toCartesian(cell, lattice);
        return { cell, vector, length: norm(vector) };
      })
      .sort((a, b) => a.length - b.length);
    offsets.forEach((offset, element) => {
      const slack = norm(offset) + tolerance + margin;
      let least = Infinity;
      let tried = 0;
      // By the triangle inequality no longer candidate can be as near.
      for (; tried < candidates.length && candidates[tried].length <= least + slack; tried++) {
        distances[tried] = lengthOfSum(candidates[tried].vector, offset);
        least = Math.min(least, distances[tried]);
      }
      const nearest = distances.indexOf(least);
      // A function's offset from itself is exact.
      const error = element % (centres.length + 1) === 0 ? 0 : 2 * rounding;
      let inDoubt = false;
      for (let i = 0; i < tried; i++) {
        const gap = Math.abs(distances[i] - least - tolerance);
        inDoubt ||=
          gap < margin && gap < error * sensitivity(candidates[i].vector, candidates[nearest].vector, offset);
        if (distances[i] <= least + tolerance)
          images.add(index * offsets.length + element, candidates[i].cell);
      }
      if (inDoubt) doubtful++;
    });
  });
  return { images, doubtful };
}

/** Whether no image lies further off than the element that it replaces, as holds for the true centres. */
function fitsCentres(images: Images, cells: readonly Vec3[], { lattice, centres }: Geometry): boolean {
  const offsets = separations(centres);
  const targets = images.cells.map((cell) => toCartesian(cell, lattice));
  return cells.every((cell, index) => {
    const vector = toCartesian(cell, lattice);
    return offsets.every((offset, element) => {
      const target = targets[images.targets[images.starts[index * offsets.length + element]]];
      return lengthOfSum(target, offset) <= lengthOfSum(vector, offset) + CENTRE_TOLERANCE;
    });
  });
}

function mismatchNotes(
  images: Images,
  hamiltonian: HamiltonianTable,
  geometry: Geometry,
  mesh?: Vec3,
): Note[] {
  const notes: Note[] = [];
  if (!fitsCentres(images, hamiltonian.cells, geometry)) {
    const message =
      'The _wsvec.dat file was made for other centres than those in use. Check that all files come from ' +
      'one run, and that no centre was moved to another cell.';
    notes.push(warning('wsvec-mismatch', message));
  }
  if (mesh && !isWignerSeitzSet(hamiltonian, mesh)) {
    const message = `The cells and weights do not fit mp_grid = ${mesh.join(' ')}. Check that all files come from one run.`;
    notes.push(warning('mesh-mismatch', message));
  }
  return notes;
}

/** The Hamiltonian's file is Hermitian, so only images can make it need a larger `change`, in eV. */
export function asymmetryNotes(change: number): Note[] {
  if (change < 1e-4) return [];
  const message =
    'The images of an element and of its Hermitian partner differ, and averaging them changed a hopping by ' +
    `${change.toPrecision(2)} eV. Write _wsvec.dat again.`;
  return [warning('wsvec-asymmetric', message)];
}

function rebuiltNote(doubtful: number): Note {
  const rebuilt = 'There is no _wsvec.dat, so it was rebuilt from the centres and mp_grid.';
  if (doubtful === 0) return info('wsvec-rebuilt', rebuilt);
  const message =
    `${rebuilt} The centres have too few digits to settle the images of ${doubtful} elements, so bands may ` +
    "differ from Wannier90's by several meV or more. Supply _wsvec.dat, or to go with _r.dat, _centres.xyz.";
  return warning('wsvec-rebuilt', message);
}

/** The images from the user's file, or else rebuilt where that is safe. */
export function chooseImages(
  fromFile: Images | undefined,
  hamiltonian: HamiltonianTable,
  geometry: RoundedGeometry,
  win?: Win,
): { images?: Images; notes: Note[] } {
  if (fromFile) return { images: fromFile, notes: mismatchNotes(fromFile, hamiltonian, geometry, win?.mesh) };
  if (win?.useImages === false) return { notes: [IMAGES_OFF_NOTE] };
  const mesh = win?.mesh;
  if (mesh && isWignerSeitzSet(hamiltonian, mesh)) {
    const tolerance = Math.abs(win.imageTolerance ?? DISTANCE_TOLERANCE);
    const { images, doubtful } = nearestImages(hamiltonian.cells, mesh, geometry, tolerance);
    return { images, notes: [rebuiltNote(doubtful)] };
  }
  const reason = mesh
    ? `the cells are not the Wigner-Seitz set of mp_grid = ${mesh.join(' ')}`
    : 'no .win file gives mp_grid';
  const message =
    `There is no _wsvec.dat, and it cannot be rebuilt, as ${reason}. Hoppings stay in the cells of the ` +
    'file. If Wannier90 wrote it, supply its _wsvec.dat.';
  return { notes: [warning('wsvec-missing', message)] };
}
