// The symmetry that a model ought to have, against which a lack of it is reported. No sum relies on this.
import {
  forEachTerm,
  norm,
  toCartesian,
  transpose,
  type Atom,
  type BlochModel,
  type Mat3,
  type Vec3,
} from '@hall/core';
import { minus, plus, rounded } from '@hall/core/internal';
import { latticeGroup, type PointOperation } from '@hall/symmetry/point-groups';

/** An exchange splitting below this, in eV, is taken for noise. */
const LEAST_SPLITTING = 0.05;

/** In Å: orbitals this close share a site, and atoms this close coincide. */
const SITE_RADIUS = 0.8;
const ATOM_TOLERANCE = 1e-4;

/** The largest mean exchange splitting of any site, 4 |Tr H S| over the number of its states. */
function exchangeSplitting({ hamiltonian, spin, centres }: BlochModel): number {
  const sites = centres.map((centre) =>
    centres.findIndex((other) => norm(minus(centre, other)) < SITE_RADIUS),
  );
  const onSite = new Map<number, [number, number]>();
  const isHome = (cell: Vec3) => cell[0] === 0 && cell[1] === 0 && cell[2] === 0;
  forEachTerm(
    hamiltonian,
    (cell, i, j, re, im) => isHome(cell) && onSite.set(i * centres.length + j, [re, im]),
  );
  const traces = centres.map((): [number, number, number] => [0, 0, 0]);
  spin?.components.forEach((component, axis) =>
    forEachTerm(component, (cell, i, j, re, im) => {
      const [hRe, hIm] = (isHome(cell) && onSite.get(i * centres.length + j)) || [0, 0];
      traces[sites[i]][axis] += hRe * re + hIm * im;
    }),
  );
  return Math.max(
    ...[...new Set(sites)].map(
      (site) => (4 * norm(traces[site])) / sites.filter((own) => own === site).length,
    ),
  );
}

function mapsAtoms({ rotation }: PointOperation, atoms: readonly Atom[], lattice: Mat3): boolean {
  const images = atoms.map(({ position }) => toCartesian(position, transpose(rotation)));
  const apart = (offset: Vec3) => norm(toCartesian(minus(offset, rounded(offset)), lattice));
  return atoms.some((target) =>
    images.every((image, i) =>
      atoms.some(
        ({ species, position }) =>
          species === atoms[i].species &&
          apart(minus(plus(minus(image, images[0]), target.position), position)) < ATOM_TOLERANCE,
      ),
    ),
  );
}

/** Time reversal and the crystal's operations. Nothing is expected of a model that may be a magnet, or is exact. */
export function expectedOperations(model: BlochModel, hasTimeReversal: boolean): PointOperation[] {
  const { lattice, atoms, spin, spinDegeneracy } = model;
  if (model.exact) return [];
  const isNonmagnetic = spin
    ? exchangeSplitting(model) < LEAST_SPLITTING
    : spinDegeneracy === 2 || hasTimeReversal;
  if (!isNonmagnetic) return [];
  const all = latticeGroup(lattice);
  const crystal = atoms?.length
    ? all.filter((operation) => mapsAtoms(operation, atoms, lattice))
    : all.slice(0, 1);
  return crystal.flatMap(({ rotation }) => [false, true].map((timeReversal) => ({ rotation, timeReversal })));
}
