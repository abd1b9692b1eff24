import { InputError, type Mat3, type Note, type Site, type Structure, vec3, type Vec3 } from '@hall/core';
import { quoted } from '@hall/core/formats';
import { isWhole, plus, scaled } from '@hall/core/math';
import { option, parseOptions } from '@hall/core/options';
import { type ComplexLike, type ComplexVector, phaseOf, product } from '@hall/linalg';
import { withoutDoubtsOnMoments } from '@hall/symmetry';
import { z } from 'zod';
import { type Crystal, CRYSTAL_OPTIONS, crystalOf } from '../crystal/crystal.js';
import { type LittleGroup, LittleGroups } from '../crystal/little-group.js';
import { atomsOn, cellCount, type MagneticCell, outputCell } from '../crystal/magnetic-cell.js';
import { primitiveVector } from '../crystal/propagation.js';
import type { MultipoleType } from '../harmonics.js';
import {
  type CrystalSettings,
  labelNotes,
  type ParentGroup,
  parentGroupOf,
  type Propagation,
  propagationOf,
  settingsOf,
  tidy,
} from '../setting.js';
import { multipletName, multiplicities, orbitBases, type OrbitBasis, partnerName } from './orbit-bases.js';

export const BASIS_OPTIONS = CRYSTAL_OPTIONS.extend({
  k: option.vector("the propagation vector, reduced for the structure's own cell (default: 0)"),
  toroidal: option.flag('list the toroidal multipoles T1, T2, … beside the magnetic M1, M2, …', true),
  smallestCell: option.flag("use the smallest magnetic cell, even if k repeats with the structure's"),
});

export type BasisOptions = z.input<typeof BASIS_OPTIONS>;

/** Of the largest moment: a smaller one is taken to be induced, and has no orders of its own. */
const INDUCED = 0.1;

export interface BasisVector {
  /** As `M3 T1g x`. */
  readonly name: string;
  /** Cartesian, for each of the orbit's `atoms`. Its square sums to 1 over them, with the imaginary part. */
  readonly real: Vec3[];
  /** Absent at k = 0. */
  readonly imaginary?: Vec3[];
}

export interface BlockLabel {
  readonly type: MultipoleType;
  readonly rank: number;
  /** Null where the irreps are projective. */
  readonly irrep: string | null;
  /** The number of its vectors. */
  readonly size: number;
  /** Whether another virtual cluster would give it other patterns. */
  readonly dependsOnXi: boolean;
}

export interface OrbitLabel {
  readonly element: string;
  /** The element, with a number if several orbits have it. */
  readonly label: string;
  /** Indices into the cell's atoms, from 0. */
  readonly atoms: number[];
  /** Three for each of its atoms in a primitive cell. */
  readonly dimension: number;
  /** How often each irrep occurs. */
  readonly irreps: Record<string, number> | null;
}

/** Plain data. */
export interface MultipoleBasis extends Propagation {
  readonly schema: 'hall/multipole-basis/1';
  readonly structure?: string;
  readonly parentSpaceGroup: ParentGroup;
  readonly toroidal: boolean;
  /** The structure's own, or the smallest with which k repeats. */
  readonly cell: { readonly lattice: Mat3; readonly atoms: readonly Site[] };
  /** Those of the little group. The vectors of a block come one copy of its irrep after another. */
  readonly orbits: (OrbitLabel & { readonly blocks: (BlockLabel & { readonly vectors: BasisVector[] })[] })[];
  /** `moment` is the largest of each orbit in a candidate, in μB. */
  readonly settings: CrystalSettings & {
    readonly k: Vec3;
    readonly toroidal: boolean;
    readonly moment?: number;
  };
  readonly notes: readonly Note[];
}

export interface Prepared {
  readonly crystal: Crystal;
  readonly group: LittleGroup;
  readonly bases: OrbitBasis[];
  readonly cell: MagneticCell;
  readonly heading: Omit<MultipoleBasis, 'schema' | 'orbits'>;
}

export async function prepare(structure: Structure, options: BasisOptions): Promise<Prepared> {
  const { toroidal = true } = options;
  const crystal = await crystalOf(
    { ...structure, notes: withoutDoubtsOnMoments(structure?.notes) },
    options,
    INDUCED,
  );
  const { k, notes } = primitiveVector(crystal, options.k);
  const cell = outputCell(crystal, k, options.smallestCell);
  const groups = new LittleGroups(crystal);
  const group = groups.of(k);
  const propagation = propagationOf(crystal, group);
  const heading = {
    structure: structure.name,
    parentSpaceGroup: parentGroupOf(crystal),
    ...propagation,
    toroidal,
    cell: { lattice: cell.lattice, atoms: cell.atoms },
    settings: { ...settingsOf(crystal), k: propagation.k, toroidal },
    notes: [...crystal.notes, ...notes, ...labelNotes(crystal, group)],
  };
  return { crystal, group, bases: orbitBases(crystal, group, groups.density), cell, heading };
}

/** The real (0) or imaginary (1) part of a pattern times exp(2πi k·L), on the atoms that `atomsOn` lists. */
export function spread(
  pattern: ComplexVector,
  atoms: ReturnType<typeof atomsOn>,
  part: 0 | 1,
  factor = 1,
): Vec3[] {
  return atoms.map(({ slot, turns }) => {
    const phase = phaseOf(turns);
    return vec3((axis) =>
      tidy(factor * product(phase, [pattern[6 * slot + 2 * axis], pattern[6 * slot + 2 * axis + 1]])[part]),
    );
  });
}

/** The complete, orthonormal, symmetry-adapted basis of a crystal's magnetic structures at one k. */
export async function multipoleBasis(
  structure: Structure,
  options: BasisOptions = {},
): Promise<MultipoleBasis> {
  parseOptions(BASIS_OPTIONS, options);
  const { group, bases, cell, heading } = await prepare(structure, options);
  const factor = 1 / Math.sqrt(cellCount(cell));
  const orbits = bases.map(({ element, label, sites, blocks: generate }) => {
    const [atoms, blocks] = [atomsOn(sites, cell, group.k), generate(heading.toroidal)];
    return {
      ...{ element, label, atoms: atoms.map(({ atom }) => atom), dimension: 3 * sites.length },
      irreps: multiplicities(group, blocks),
      blocks: blocks.map((block) => {
        const { type, rank, irrep, multiplets, dependsOnXi } = block;
        const vectors = multiplets.flatMap((multiplet, copy) =>
          multiplet.map((pattern, index) => ({
            name: `${multipletName(block, copy)} ${partnerName(block, multiplet, index)}`.trim(),
            real: spread(pattern, atoms, 0, factor),
            ...(!isWhole(group.k) && { imaginary: spread(pattern, atoms, 1, factor) }),
          })),
        );
        return { type, rank, irrep, size: vectors.length, dependsOnXi, vectors };
      }),
    };
  });
  return { schema: 'hall/multipole-basis/1', ...heading, orbits };
}

/** In μB: the root of Σ|a|² over the atoms of a primitive cell. */
export type Amplitude = ComplexLike;

/**
 * The structure with the moments Re Σ amplitude × vector. A key is the name of a vector, in every orbit that has
 * it, or in one as `Mn2: M1 A2g`.
 */
export function magneticOrder(
  { cell, orbits }: MultipoleBasis,
  amplitudes: Readonly<Record<string, Amplitude>>,
): Structure {
  const moments = cell.atoms.map((): Vec3 => [0, 0, 0]);
  const all = orbits.flatMap((orbit) =>
    orbit.blocks.flatMap(({ vectors }) => vectors.map((vector) => ({ orbit, ...vector }))),
  );
  for (const [key, amplitude] of Object.entries(amplitudes)) {
    const { re, im } = typeof amplitude === 'number' ? { re: amplitude, im: 0 } : { ...amplitude };
    const chosen = all.filter(({ orbit, name }) => key === name || key === `${orbit.label}: ${name}`);
    if (chosen.length === 0)
      throw new InputError(
        `the basis has no vector ${quoted(key)}`,
        `Give a name such as "${all.at(-1)!.name}".`,
      );
    if (![re, im].every(Number.isFinite))
      throw new InputError(`the amplitude of ${quoted(key)} is no number`, 'Give a number, or { re, im }.');
    for (const { orbit, real, imaginary } of chosen) {
      const cells = Math.sqrt((3 * orbit.atoms.length) / orbit.dimension);
      orbit.atoms.forEach(
        (atom, at) =>
          (moments[atom] = plus(
            moments[atom],
            plus(scaled(real[at], cells * re), scaled(imaginary?.[at] ?? [0, 0, 0], -cells * im)),
          )),
      );
    }
  }
  return { ...cell, moments };
}
