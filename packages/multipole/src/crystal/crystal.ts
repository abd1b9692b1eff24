// A structure as a primitive cell, with the action of its space group on the atoms.
import {
  InputError,
  mat3,
  type Mat3,
  matrixProduct,
  type Note,
  type Structure,
  toCartesian,
  toReduced,
  type Vec3,
} from '@hall/core';
import { mean, minus } from '@hall/core/math';
import { option } from '@hall/core/options';
import {
  applyOperation,
  atomImages,
  cartesianRotation,
  type CrystalSymmetry,
  findIdealSymmetry,
  largerGroupNotes,
  sameSiteRadius,
  type SpaceOperation,
  symmetricLattice,
  SYMMETRY_OPTIONS,
} from '@hall/symmetry';
import { compositionOf, SiteFinder } from '@hall/symmetry/structures';
import { z } from 'zod';
import { elementOf } from '../irreps/elements.js';
import { magneticAtoms } from './magnetic-atoms.js';

export const CRYSTAL_OPTIONS = SYMMETRY_OPTIONS.extend({
  magnetic: option.names('the elements with moments (default: those that have them, or the likeliest)'),
});

export type CrystalOptions = z.input<typeof CRYSTAL_OPTIONS>;

/** An atom of the primitive cell, moved by a lattice vector. */
export interface Source {
  readonly site: number;
  readonly cell: Vec3;
}

export interface CrystalOperation extends SpaceOperation {
  /** R and det(R) R, in the Cartesian frame of the structure. */
  readonly polar: Mat3;
  readonly axial: Mat3;
  /** Where it takes each site. */
  readonly images: readonly Source[];
}

export interface Crystal {
  /** Moved onto its exact symmetry. */
  readonly structure: Structure;
  readonly symmetry: CrystalSymmetry;
  /** Primitive, and strained to be exactly symmetric. Positions and operations refer to it. */
  readonly lattice: Mat3;
  /** The structure's lattice vectors in terms of those. */
  readonly repeats: Mat3;
  /** `species` is a formula for a disordered site, and `atom` is one of the structure that lies on it. */
  readonly sites: readonly { readonly species: string; readonly position: Vec3; readonly atom: number }[];
  /** Of each atom of the structure. */
  readonly sources: readonly Source[];
  /** One for each rotation. */
  readonly operations: readonly CrystalOperation[];
  /** The sites of every orbit that holds a magnetic atom, ascending. */
  readonly magnetic: readonly number[];
  /** The elements that carry the moments. */
  readonly elements: readonly string[];
  readonly notes: readonly Note[];
}

/** In Å: how far coordinates of two digits can be off. */
const ROUGH = 0.1;

/** Every label hangs on the parent group, so this looks further than findSymmetry does. */
function roughSymmetryNotes(
  structure: Structure,
  { parentSpaceGroup: { primitive }, notes }: CrystalSymmetry,
): Note[] {
  return notes.some(({ code }) => code === 'nearly-symmetric')
    ? []
    : largerGroupNotes(structure, primitive, ROUGH);
}

export async function crystalOf(
  given: Structure,
  { magnetic, tolerance, momentTolerance }: CrystalOptions,
  leastMoment = 0,
): Promise<Crystal> {
  const { structure, symmetry } = await findIdealSymmetry(given, { tolerance, momentTolerance });
  const chosen = magneticAtoms(structure, magnetic, leastMoment);
  const { primitive } = symmetry.parentSpaceGroup;
  const lattice = symmetricLattice(primitive.lattice, primitive.operations);
  const repeats = mat3((i, j) => Math.round(toReduced(structure.lattice[i], primitive.lattice)[j]) + 0);
  const finder = new SiteFinder(lattice, sameSiteRadius(structure, symmetry.settings.tolerance));
  const sites: Crystal['sites'][number][] = [];
  const sources = structure.atoms.map((given, atom): Source => {
    const position = toCartesian(given.position, repeats);
    const match = finder.find(position);
    if (match) return { site: match.index, cell: match.cell };
    sites.push({ species: compositionOf(given), position, atom });
    return { site: finder.add(position), cell: [0, 0, 0] };
  });
  const imagesOf = atomImages({ lattice, atoms: sites }, symmetry.settings.tolerance);
  const operations = primitive.operations.map((operation) => {
    const polar = cartesianRotation(operation, lattice);
    const images = imagesOf(operation)?.map(({ atom, cell }) => ({ site: atom, cell }));
    if (!images)
      throw new InputError(
        'the atoms are too far from their symmetric places to be told apart',
        'Lower `tolerance`.',
      );
    return { ...operation, polar, axial: elementOf(polar).axial, images };
  });
  const orbits = chosen.atoms.flatMap((atom) =>
    operations.map(({ images }) => images[sources[atom].site].site),
  );
  return {
    ...{ structure, symmetry, lattice, repeats, sites, sources, operations },
    magnetic: [...new Set(orbits)].sort((a, b) => a - b),
    elements: chosen.elements,
    notes: [...symmetry.notes, ...roughSymmetryNotes(structure, symmetry), ...chosen.notes],
  };
}

/** The orbits of some sites under a group, in the order of their first sites. */
export function orbitsOf(sites: readonly number[], operations: readonly CrystalOperation[]): number[][] {
  const orbitOf = (site: number) =>
    [...new Set(operations.map(({ images }) => images[site].site))].sort((a, b) => a - b);
  return sites.map(orbitOf).filter(([first], index) => first === sites[index]);
}

/** The place of a site, without the noise that would take it off its symmetry elements. */
export function idealPosition({ sites, operations }: Crystal, site: number): Vec3 {
  const own = operations.filter(({ images }) => images[site].site === site);
  const places = own.map((operation) =>
    minus(applyOperation(operation, sites[site].position), operation.images[site].cell),
  );
  return mean(places);
}

/** The conventional cell of the standard setting, on the exactly symmetric lattice. */
export function conventionalCell({ symmetry, lattice }: Crystal): Mat3 {
  const { standardCell, primitive } = symmetry.parentSpaceGroup;
  return matrixProduct(
    mat3((i, j) => Math.round(toReduced(standardCell.lattice[i], primitive.lattice)[j])),
    lattice,
  );
}
