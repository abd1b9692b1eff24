// A mesh of N₁×N₂×N₃ points fixes an element only up to a translation T of that supercell. It is shared among
// the T that make |τ_j + R + T − τ_i| least.
import { info, type Mat3, norm, type Note, toCartesian, type Vec3, vec3 } from '@hall/core';
import { cellsWithin, minus, plus } from '@hall/core/math';
import { Images } from '../files/images.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { Win } from '../files/win.js';

/** How many supercells are searched, as in Wannier90. */
const SEARCH_REACH = 3;

/** An image has the weight 1 up to `equal` Å beyond the nearest, which falls linearly to 0 at `apart` Å. */
export interface Ties {
  readonly equal: number;
  readonly apart: number;
}

/** Symmetric ties survive the rounding of centres and lattice to four digits, and no element jumps with a centre. */
const STABLE_TIES: Ties = { equal: 0.005, apart: 0.025 };

/** Wannier90's default ws_distance_tol, in Å. Noise of that size in the centres decides its images. */
const WANNIER90_TOLERANCE = 1e-5;

/** Wannier90's sharp rule holds where the .win file sets its tolerance, or where its choice is to be repeated. */
export function tiesOf(win: Win | undefined, asWannier90 = false): Ties {
  const tolerance = win?.imageTolerance ?? (asWannier90 ? WANNIER90_TOLERANCE : undefined);
  return tolerance === undefined ? STABLE_TIES : { equal: Math.abs(tolerance), apart: Math.abs(tolerance) };
}

export const IMAGES_OFF_NOTE = info(
  'wsvec-off',
  'Hoppings stay in the cells of the file, as use_ws_distance is false.',
);

export const SHIFTED_MESH_NOTE = info(
  'shifted-mesh',
  'The ab initio mesh leaves out Γ, so each image of an element has its own phase. Wannier90 3.1 omits ' +
    'those phases, and its results with use_ws_distance may differ.',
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

export function nearestImages(
  cells: readonly Vec3[],
  mesh: Vec3,
  { lattice, centres }: Geometry,
  { equal, apart }: Ties,
): Images {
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
      const slack = norm(offset) + apart;
      let least = Infinity;
      let tried = 0;
      // By the triangle inequality no longer candidate can be as near.
      for (; tried < candidates.length && candidates[tried].length <= least + slack; tried++) {
        distances[tried] = lengthOfSum(candidates[tried].vector, offset);
        least = Math.min(least, distances[tried]);
      }
      const entry = index * offsets.length + element;
      for (let i = 0; i < tried; i++) {
        const excess = distances[i] - least;
        if (excess <= equal) images.add(entry, candidates[i].cell);
        else if (excess < apart) images.add(entry, candidates[i].cell, (apart - excess) / (apart - equal));
      }
    });
  });
  return images;
}

/** The images from the user's file, or else rebuilt where the cells are those of a `mesh`. */
export function chooseImages(
  fromFile: Images | undefined,
  { cells }: HamiltonianTable,
  geometry: Geometry,
  mesh?: Vec3,
  win?: Win,
): { images?: Images; notes: Note[] } {
  if (fromFile) return { images: fromFile, notes: [] };
  if (win?.useImages === false) return { notes: [IMAGES_OFF_NOTE] };
  if (!mesh) {
    const message = "Hoppings stay in the cells of the file, which are not Wannier90's cells for a k-mesh.";
    return { notes: [info('wsvec-missing', message)] };
  }
  const message = `The images of the hoppings were built from the centres and the mesh ${mesh.join(' ')}.`;
  return {
    images: nearestImages(cells, mesh, geometry, tiesOf(win)),
    notes: [info('wsvec-rebuilt', message)],
  };
}
