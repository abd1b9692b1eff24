// The geometry of a model: its atoms, and its orbitals gathered into shells on sites.
import {
  type Atom,
  type AtomicOrbital,
  type BlochModel,
  cross,
  elementOf,
  InputError,
  type Mat3,
  mat3,
  norm,
  type Vec3,
} from '@hall/core';
import { minus, rounded } from '@hall/core/math';
import { isSameSite, shellsOf } from '../basis/on-site.js';

export interface Shell {
  readonly site: number;
  /** The indices of its functions in the model. */
  readonly members: readonly number[];
}

export interface Crystal {
  /** A sheet is stacked with wide gaps, which add no symmetry: its third vector is `stretch` times longer. */
  readonly lattice: Mat3;
  readonly stretch: number;
  readonly sheet: boolean;
  readonly atoms: readonly Atom[];
  readonly basis: readonly AtomicOrbital[];
  readonly sites: readonly Vec3[];
  readonly shells: readonly Shell[];
  /** The shells of each site, in the order of their numbers, by which they pair with those of other sites. */
  readonly shellsAt: readonly (readonly number[])[];
  /** For each function: its shell, its place in it, and the cell of its site. */
  readonly functions: readonly { readonly shell: number; readonly slot: number; readonly cell: Vec3 }[];
  /** `channel`: every function has the same spin, which the operations then leave alone. */
  readonly spins: 'none' | 'channel' | 'spinors';
}

export const stretched = ([x, y, z]: Vec3, factor: number): Vec3 => [x, y, z * factor];
export const stretchedLattice = (lattice: Mat3, factor: number): Mat3 =>
  mat3((i, j) => lattice[i][j] * (i === 2 ? factor : 1));

function requireBasis({ basis, hamiltonian, notes }: BlochModel): readonly AtomicOrbital[] {
  if (basis?.length === hamiltonian.size) return basis;
  const reason = notes.find(({ code }) => code === 'no-atomic-basis');
  throw new InputError(
    'the model cannot be symmetrised, as it is not known which atomic orbital each function is',
    reason?.message ??
      'Give `projections` and, if in doubt, `spinOrder`; in buildModel, give every orbital a character.',
  );
}

function stretchOf(
  { dimensions, lattice: [a, b, c], atoms = [] }: BlochModel,
  basis: readonly AtomicOrbital[],
): number {
  if (dimensions === 3) return 1;
  if (norm(cross(cross(a, b), c)) > 1e-9 * norm(a) * norm(b) * norm(c)) {
    throw new InputError('the third lattice vector of the sheet is not normal to it', 'Give the normal.');
  }
  const heights = [...basis.map(({ site }) => site[2]), ...atoms.map(({ position }) => position[2])];
  const least = (2 * (norm(a) + norm(b))) / norm(c) + 4 * (Math.max(...heights) - Math.min(...heights));
  // A power of two scales the heights without rounding.
  return 2 ** Math.ceil(Math.log2(least));
}

function spinsOf(basis: readonly AtomicOrbital[]): Crystal['spins'] {
  const [{ spin: first }] = basis;
  if (!first) return 'none';
  return basis.every(({ spin }) => spin?.up === first.up && norm(minus(spin.axis, first.axis)) < 1e-9)
    ? 'channel'
    : 'spinors';
}

export function crystalOf(model: BlochModel): Crystal {
  const given = requireBasis(model);
  const stretch = stretchOf(model, given);
  const basis = given.map((orbital) => ({ ...orbital, site: stretched(orbital.site, 1 / stretch) }));
  const sites: Vec3[] = [];
  const functions: Crystal['functions'][number][] = [];
  const shells = shellsOf(basis).map((members, shell) => {
    const own = basis[members[0]].site;
    const known = sites.findIndex((other) => isSameSite(other, own));
    const site = known >= 0 ? known : sites.push(own) - 1;
    members.forEach(
      (index, slot) =>
        (functions[index] = { shell, slot, cell: rounded(minus(basis[index].site, sites[site])) }),
    );
    return { site, members };
  });
  const numberOf = (shell: number): number => basis[shells[shell].members[0]].shell;
  const shellsAt = sites.map((_, site) =>
    shells
      .flatMap((one, shell) => (one.site === site ? [shell] : []))
      .sort((a, b) => numberOf(a) - numberOf(b)),
  );
  // Labels such as Fe1 and Fe2 mark sublattices of one element. Without atoms, like sites have like shells.
  const atoms = model.atoms?.length
    ? model.atoms.map(({ species, position }) => ({
        species: elementOf(species) ?? species,
        position: stretched(position, 1 / stretch),
      }))
    : sites.map((position, site) => ({
        species: shellsAt[site]
          .map((shell) => shells[shell].members.map((index) => basis[index].l).sort())
          .join(';'),
        position,
      }));
  const lattice = stretchedLattice(model.lattice, stretch);
  return {
    lattice,
    stretch,
    sheet: model.dimensions === 2,
    atoms,
    basis,
    sites,
    shells,
    shellsAt,
    functions,
    spins: spinsOf(basis),
  };
}
