// Where the little group's irreps are projective, a multipole's patterns are not closed under it. Its block is
// then all that the group makes of them. The eigenspaces of Σ_g Γ_g e e† Γ_g†, for a general e in it,
// split it into multiplets.
import {
  addScaled,
  ComplexMatrix,
  type ComplexVector,
  conjugate,
  hermitianEigensystem,
  inner,
  phaseOf,
} from '@hall/linalg';
import { addTurned, extend, multiple, residual, squaredLength } from '../complex-vectors.js';
import type { IrrepBlock, Multiplet, Orbit } from './orbit.js';
import { multipoleSequence, type VirtualCluster } from './virtual-cluster.js';

/** Against the field before it is mapped on the crystal: less is rounding. */
const LEAST = 1e-5;

/** Against the largest eigenvalue: those that are accurate enough to use at once, and those that are equal. */
const [RESOLVED, EQUAL] = [1e-3, 1e-9];

function mapped(orbit: Orbit, field: readonly ComplexVector[]): ComplexVector {
  const pattern = new Float64Array(orbit.length);
  orbit.arrivals.forEach(({ slot, phase }, g) =>
    addTurned(pattern, slot, phase, orbit.group.operations[g].axial, field[g], 0),
  );
  return multiple(pattern, [1 / field.length, 0]);
}

const imagesOf = (orbit: Orbit, pattern: ComplexVector) =>
  orbit.group.operations.map((operation) => orbit.imageOf(pattern, operation));

/** A sum with irregular factors, which has no symmetry of its own. Each `round` has others. */
function mixture(patterns: readonly ComplexVector[], round: number): ComplexVector {
  const sum = new Float64Array(patterns[0].length);
  patterns.forEach((pattern, at) =>
    addScaled(sum, phaseOf((Math.SQRT2 + Math.LN2 * round) * (at + 1) ** 2), pattern),
  );
  return sum;
}

/** The strongest multiplets in what the group makes of some patterns, each spanned by its own parts of their images. */
function strongestMultiplets(
  orbit: Orbit,
  patterns: readonly ComplexVector[],
  spanned: ComplexVector[],
): Multiplet[] {
  const images = patterns.flatMap((pattern) => imagesOf(orbit, pattern));
  const order = orbit.length / 2;
  const sum = new ComplexMatrix(order);
  const columnOf = ({ data }: ComplexMatrix, column: number) =>
    data.subarray(2 * order * column, 2 * order * (column + 1));
  for (const image of imagesOf(orbit, mixture(images, spanned.length))) {
    for (let column = 0; column < order; column++)
      addScaled(columnOf(sum, column), conjugate([image[2 * column], image[2 * column + 1]]), image);
  }
  const { values, vectors } = hermitianEigensystem(sum);
  const top = values[order - 1];
  const spaces: ComplexVector[][] = [];
  for (
    let at = order - 1;
    at >= 0 && (values[at] > RESOLVED * top || values[at + 1] - values[at] < EQUAL * top);
    at--
  ) {
    if (!(values[at + 1] - values[at] < EQUAL * top)) spaces.push([]);
    spaces.at(-1)!.push(columnOf(vectors, at));
  }
  return spaces.map((space) => {
    const parts = images.map((image) =>
      space.reduce((part, unit) => addScaled(part, inner(unit, image), unit), new Float64Array(orbit.length)),
    );
    return extend(spanned, parts, 1e-3 * Math.sqrt(Math.max(...parts.map(squaredLength))));
  });
}

export function unlabelledBlocks(orbit: Orbit, cluster: VirtualCluster, toroidal: boolean): IrrepBlock[] {
  const [blocks, spanned]: [IrrepBlock[], ComplexVector[]] = [[], []];
  for (const multipole of multipoleSequence(toroidal)) {
    const patterns = cluster.fields(multipole).map((field) => mapped(orbit, field));
    const multiplets: Multiplet[] = [];
    for (;;) {
      const left = patterns.map((pattern) => residual(pattern, spanned));
      if (left.every((pattern) => squaredLength(pattern) < LEAST ** 2)) break;
      multiplets.push(...strongestMultiplets(orbit, left, spanned));
    }
    if (multiplets.length > 0) blocks.push({ ...multipole, irrep: null, multiplets });
    if (2 * spanned.length >= orbit.length) break;
  }
  return blocks;
}
