// From the matrices on the ab initio mesh to every operator of the model.
import {
  type BlochModel,
  norm,
  type RealSpaceOperator,
  type SpinProducts,
  type Vec3,
  type VectorOperator,
  vectorOperator,
} from '@hall/core';
import { HOME } from '@hall/core/math';
import { mendBranches } from '../assemble/branches.js';
import { gathered } from '../assemble/centre-cells.js';
import { unguidedSites } from '../assemble/centres.js';
import { nearestImages, tiesOf } from '../assemble/nearest-images.js';
import type { Layout } from '../assemble/operators.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import { unwrappedCentres } from './centres.js';
import { localMatrices } from './gauge.js';
import type { MeshMatrices } from './k-mesh.js';
import { aboutFunctions, aboutOrigin } from './position.js';
import type { CheckpointContents } from './read-files.js';
import { Terms, type TermValues } from './terms.js';
import { hamiltonianTable, wignerSeitzCells } from './wigner-seitz.js';

interface Operators extends Pick<BlochModel, 'centres' | 'hamiltonian' | 'position' | 'spinProducts'> {
  readonly spin?: VectorOperator;
  /** The largest change that taking the Hermitian part made to the position, in Å. */
  readonly positionChange: number;
  readonly table: HamiltonianTable;
  /** For the user's own matrices, which are given on the cells of the table. */
  layout(): Layout;
  /** Another Hermitian operator, from its matrices at the k-points, which it overwrites. */
  observable(matrices: MeshMatrices): RealSpaceOperator;
}

/** postw90's formulas keep Wannier90's centres, on whichever branch of the logarithm they are. */
function trueCentres({ checkpoint, overlaps, formula, win }: CheckpointContents): readonly Vec3[] {
  if (overlaps && formula !== 'midpoint') return checkpoint.centres;
  const { file, lattice, mesh } = checkpoint;
  const centres = overlaps
    ? unwrappedCentres(checkpoint, overlaps)
    : mendBranches(
        { file, lattice, mesh: mesh.counts, centres: checkpoint.centres },
        { sites: unguidedSites(win, lattice) },
      ).centres;
  // Without images, nothing else joins two functions on opposite sides of the vacuum.
  return win?.useImages === false ? gathered({ lattice, centres }, mesh.counts) : centres;
}

/** `anchors` stand for the centres, and the position's diagonal then holds the difference. */
export function realSpaceOperators(contents: CheckpointContents, anchors?: readonly Vec3[]): Operators {
  const { checkpoint, overlaps, formula, win } = contents;
  const { lattice, size, mesh } = checkpoint;
  const centres = anchors ?? trueCentres(contents);
  const matrices = localMatrices(contents);
  const classes = wignerSeitzCells(checkpoint);
  const table = hamiltonianTable(checkpoint, classes, matrices[0]);
  const ties = tiesOf(win, contents.asWannier90);
  const unmoved = win?.useImages === false;
  // Without use_ws_distance the cells alone are compared, and the table holds Wannier90's choice of those.
  const geometry = { lattice, centres: unmoved ? centres.map(() => HOME) : centres };
  const imagesOf = (cells: typeof table.cells) =>
    unmoved && contents.asWannier90 ? undefined : nearestImages(cells, mesh.counts, geometry, ties);
  // The cells of one class have the same images, so one of them serves.
  const cells = classes.map(([first]) => first);
  const images = imagesOf(cells);
  const terms = new Terms(size, mesh, images ? { cells, weights: cells.map(() => 1) } : table, images);
  const vector = (values: readonly TermValues[]): VectorOperator =>
    vectorOperator((axis) => terms.operator(values[axis]));

  const [energy, ...spins] = matrices.map((one) => terms.sample(one));
  for (const values of [energy, ...spins.slice(0, 3)]) terms.hermitise(values);
  const differences = formula === 'midpoint' ? aboutFunctions : aboutOrigin;
  const [position, ...products] = overlaps
    ? differences(overlaps, [terms.identity(), ...spins], { terms, lattice, centres })
    : [];
  const spinProducts: SpinProducts | undefined = products[0] && {
    hamiltonian: vector(spins.slice(3)),
    position: [vector(products[0]), vector(products[1]), vector(products[2])],
    hamiltonianPosition: [vector(products[3]), vector(products[4]), vector(products[5])],
  };
  return {
    centres,
    table,
    layout: (): Layout => ({
      hamiltonian: table,
      images: imagesOf(table.cells),
      shift: norm(mesh.shift) > 0 ? mesh.shift : undefined,
    }),
    observable(atPoints) {
      const values = terms.sample(mesh.transform(atPoints));
      terms.hermitise(values);
      return terms.operator(values);
    },
    hamiltonian: terms.operator(energy),
    positionChange: position ? Math.max(...position.map((values) => terms.hermitise(values))) : 0,
    position: overlaps && vector(position),
    spin: contents.spin && vector(spins),
    spinProducts,
  };
}
