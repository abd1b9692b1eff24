// CIF and mcif: the cell, with x along a and b in the xy plane, filled with the images of the listed sites.
import {
  InputError,
  type Mat3,
  norm,
  type Note,
  type Structure,
  toCartesian,
  type Vec3,
  warning,
} from '@hall/core';
import { checkCell, type Line, quoted } from '@hall/core/formats';
import { mean, minus } from '@hall/core/math';
import { CLOSEST_APPROACH } from '../check-structure.js';
import { statedGroup } from '../groups/stated-group.js';
import { FULLEST } from '../occupancy.js';
import { applyOperation, type SpaceOperation } from '../operation.js';
import { SiteFinder } from '../site-finder.js';
import { momentAction } from '../tensor-action.js';
import { cifNumber, slipNotes } from './cif-numbers.js';
import { joinedSites } from './cif-occupants.js';
import { cifOperations } from './cif-operations.js';
import { propagationNotes } from './cif-propagation.js';
import { cifSites, DEGREE, type ListedAtom, MOMENT_ROUNDING, requireColumns } from './cif-sites.js';
import { type CifBlock, cifBlocks } from './cif-syntax.js';

/** In Å. Images of an atom that are farther apart differ by more than the rounding of its position. */
const SPLIT = 0.04;

function structureBlock(lines: readonly Line[]): CifBlock {
  const blocks = cifBlocks(lines);
  const [first, second] = blocks.filter((block) => block.findTag(/^_atom_site_fract_x$/));
  if (!second) return first ?? blocks.at(-1)!;
  throw new InputError(
    `the file holds several structures, in ${quoted(first.start.text)} and ${quoted(second.start.text)}`,
    'Keep one data block.',
    second.start,
  );
}

function refuseUnsupported(block: CifBlock): void {
  const dimension = block.findTag(/^_cell_modulation_dimension$/);
  const modulated =
    dimension && cifNumber(dimension) > 0
      ? dimension
      : block.findTag(/^_atom_site.*_(fourier|special_func)|_ssg_/);
  if (modulated) {
    throw new InputError(
      `the structure is incommensurate, as ${modulated.tag} shows`,
      'It has no magnetic space group in three dimensions: give a commensurate supercell that approximates it.',
      modulated,
    );
  }
  const og = block.findTag(/^_space_group_symop_magn_og_/);
  if (og)
    throw new InputError('the operations are in the OG setting', 'Export the file in the BNS setting.', og);
}

function cellOf(block: CifBlock): Mat3 {
  const names = ['length_a', 'length_b', 'length_c', 'angle_alpha', 'angle_beta', 'angle_gamma'];
  const values = requireColumns(
    block,
    names.map((name) => `_cell_${name}`),
    1,
  ).flat();
  const [a, b, c, ...angles] = values.map(cifNumber);
  const [cosAlpha, cosBeta, cosGamma] = angles.map((angle) => (angle === 90 ? 0 : Math.cos(angle * DEGREE)));
  const sinGamma = Math.sin(angles[2] * DEGREE);
  const y = (cosAlpha - cosBeta * cosGamma) / sinGamma;
  const z = Math.sqrt(1 - cosBeta ** 2 - y ** 2);
  if (![a, b, c, z].every((length) => length > 0) || !angles.every((angle) => angle > 0 && angle < 180)) {
    throw new InputError(
      'no cell has these lengths and angles',
      'Give lengths in Å and angles in degrees.',
      values[0],
    );
  }
  return checkCell(
    [
      [a, 0, 0],
      [b * cosGamma, b * sinGamma, 0],
      [c * cosBeta, c * y, c * z],
    ],
    values[0],
  );
}

/** A partly occupied atom just beside a symmetry element is a split site, whose parts add up when they are merged. */
function mergedOccupancy({ occupancy }: ListedAtom, positions: readonly Vec3[], lattice: Mat3): number {
  if (2 * occupancy > FULLEST) return occupancy;
  const coinciding = positions.filter((one) => norm(toCartesian(minus(one, positions[0]), lattice)) < SPLIT);
  const sum = (occupancy * positions.length) / coinciding.length;
  return sum <= FULLEST ? sum : occupancy;
}

/**
 * The point that the nearby images of a position surround. In a ring about an axis only neighbours may be near each
 * other, so their mean is taken until it stays: merging some of the ring alone would break the symmetry.
 */
function centreOf(position: Vec3, operations: readonly SpaceOperation[], lattice: Mat3): Vec3 {
  const finder = new SiteFinder(lattice, CLOSEST_APPROACH, [position]);
  const centre = mean(
    operations.flatMap((operation) => {
      const image = applyOperation(operation, position);
      const match = finder.find(image);
      return match ? [minus(image, match.cell)] : [];
    }),
  );
  return norm(minus(centre, position)) < 1e-6 ? position : centreOf(centre, operations, lattice);
}

/** Images that coincide are averaged, which also moves a site of few digits onto its special position. */
function orbitOf(site: ListedAtom, operations: readonly SpaceOperation[], lattice: Mat3): ListedAtom[] {
  const finder = new SiteFinder(lattice, CLOSEST_APPROACH);
  const images: { positions: Vec3[]; moments: Vec3[] }[] = [];
  const centre = centreOf(site.position, operations, lattice);
  for (const operation of operations) {
    const [place, position] = [centre, site.position].map((point) => applyOperation(operation, point));
    const match = finder.find(place);
    const image = (images[match?.index ?? finder.add(place)] ??= { positions: [], moments: [] });
    image.positions.push(match ? minus(position, match.cell) : position);
    image.moments.push(site.moment ? momentAction(operation, lattice)(site.moment) : [0, 0, 0]);
  }
  return images.map(({ positions, moments }) => {
    const moment = mean(moments);
    if (norm(minus(moment, moments[0])) > MOMENT_ROUNDING) {
      throw new InputError(
        `the moment of ${quoted(site.name)} is not one that the operations allow on its site`,
        'Check its components, which are along unit vectors parallel to a, b and c, and the signs of the operations.',
        site,
      );
    }
    return {
      ...site,
      position: mean(positions),
      occupancy: mergedOccupancy(site, positions, lattice),
      moment,
    };
  });
}

/** Some published files have the name and the number under each other's tags. */
function statedGroupNotes(block: CifBlock): Note[] {
  const number = block
    .valuesOf(/^_space_group_magn_(number|name)_bns$/)
    .find(({ text }) => /^\d+\.\d+$/.test(text));
  return number ? [statedGroup(number.text)] : [];
}

export function parseCif(lines: readonly Line[]): Structure {
  const block = structureBlock(lines);
  refuseUnsupported(block);
  const lattice = cellOf(block);
  const { operations, magnetic } = cifOperations(block, lattice);
  const sites = cifSites(block, lattice).filter(({ occupancy }) => occupancy > 0);
  if (sites.length === 0)
    throw new InputError(
      'every site has the occupancy 0',
      'Give the share of each site that is filled.',
      block.start,
    );
  const withMoment = sites.find(({ moment }) => moment);
  if (withMoment && !magnetic && operations.length > 1) {
    throw new InputError(
      'the file has moments, but its operations do not say whether they reverse time',
      'List them under _space_group_symop_magn_operation.xyz, or list every atom in P1.',
      withMoment,
    );
  }
  const filled = sites.flatMap((site) => orbitOf(site, operations, lattice));
  const { sites: atoms, moments, notes: onSites } = joinedSites(filled, lattice, withMoment !== undefined);
  const notes = [...slipNotes(block), ...onSites];
  if (moments)
    return {
      lattice,
      atoms,
      moments,
      notes: [...notes, ...propagationNotes(block), ...statedGroupNotes(block)],
    };
  const message = 'The file lists magnetic operations but no moments, and may be cut short.';
  return { lattice, atoms, notes: magnetic ? [...notes, warning('no-moments', message)] : notes };
}
