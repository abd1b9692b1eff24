// A magnetic structure as a sum over propagation vectors, orbits and multipoles.
import {
  dot,
  InputError,
  inverse,
  toCartesian,
  transpose,
  type Note,
  type Structure,
  type Vec3,
} from '@hall/core';
import { checkNames, isWhole, minus, scaled, Tiling } from '@hall/core/internal';
import { hallVectors } from '@hall/symmetry';
import type { BlockLabel, OrbitLabel } from './basis/multipole-basis.js';
import {
  blockName,
  multipletName,
  multiplicities,
  orbitBases,
  partnerName,
  type CheckedBlock,
  type OrbitBasis,
} from './basis/orbit-bases.js';
import { inner, phaseOf, squaredLength, weightIn, type ComplexVector } from './complex-vectors.js';
import { CRYSTAL_OPTIONS, crystalOf, type Crystal, type CrystalOptions } from './crystal/crystal.js';
import { bestOf } from './crystal/density.js';
import { LittleGroups, type LittleGroup } from './crystal/little-group.js';
import { hasMoments } from './crystal/magnetic-atoms.js';
import { atomsOn, cellCount } from './crystal/magnetic-cell.js';
import { inCell } from './crystal/propagation.js';
import {
  labelNotes,
  parentGroupOf,
  propagationOf,
  tidy,
  type ParentGroup,
  type Propagation,
} from './setting.js';

/** A smaller weight, which is 0.7% in amplitude, can come from the rounding of a file. */
const NOTICEABLE = 5e-5;

export interface WeightedBlock extends BlockLabel {
  /** Its share of the orbit's |m|² at this k. Null if that depends on ξ. */
  readonly weight: number | null;
  /** In μB, as `magneticOrder` takes them, and for hall's ξ. At k ≠ 0 they are moduli. */
  readonly amplitudes: Record<string, number>;
}

export interface OrbitWeights extends OrbitLabel {
  /** Of the |m|² of all magnetic atoms. */
  readonly share: number;
  /** Those that are noticeable. They never depend on ξ. */
  readonly irrepWeights: Record<string, number> | null;
  /** With toroidal multipoles, and without. */
  readonly basisMT: WeightedBlock[];
  readonly basisMOnly: WeightedBlock[];
  /** The first block with a noticeable weight, as `T2 E1g`. */
  readonly lowestMT: string;
  readonly lowestMOnly: string;
}

/** Plain data. Orbits without moments are left out. */
export interface MultipoleDecomposition {
  readonly schema: 'hall/multipole/1';
  readonly structure?: string;
  readonly parentSpaceGroup: ParentGroup;
  readonly magneticSpaceGroup: { readonly bns: string; readonly uni: number; readonly type: 1 | 2 | 3 | 4 };
  readonly magneticPointGroup: { readonly symbol: string; readonly order: number };
  readonly hallVectors: Vec3[];
  readonly kZero: boolean;
  /** The part with k = 0, and the axes of its labels. */
  readonly multipoles: OrbitWeights[];
  readonly axes: Propagation['axes'];
  /** The other parts, largest first. Each stands for k and −k. */
  readonly modulations: (Propagation & { readonly share: number; readonly multipoles: OrbitWeights[] })[];
  readonly notes: readonly Note[];
}

/** ⟨m(j, L) exp(−2πi k·L)⟩ over the cells L of the structure, which is a_j/2 unless k = −k. */
function componentOf(crystal: Crystal, sites: readonly number[], k: Vec3): ComplexVector {
  const pattern = new Float64Array(6 * sites.length);
  for (const { atom, slot, turns } of atomsOn(sites, crystal, k)) {
    const [re, im] = phaseOf(-turns);
    crystal.structure.moments![atom].forEach((value, axis) => {
      pattern[6 * slot + 2 * axis] += re * value;
      pattern[6 * slot + 2 * axis + 1] += im * value;
    });
  }
  const cells = cellCount(crystal);
  return pattern.map((value) => value / cells);
}

const arms = (k: Vec3): number => (isWhole(scaled(k, 2)) ? 1 : 2);

function weighed(block: CheckedBlock, pattern: ComplexVector, k: Vec3): WeightedBlock {
  const { type, rank, irrep, multiplets, others, dependsOnXi } = block;
  const [own, alternative] = [multiplets.flat(), others.flat()].map(
    (units) => weightIn(units, pattern) / squaredLength(pattern),
  );
  const amplitudes = multiplets.flatMap((multiplet, copy) =>
    multiplet.map((unit, index) => {
      const overlap = inner(unit, pattern);
      return [
        `${multipletName(block, copy)} ${partnerName(block, multiplet, index)}`.trim(),
        tidy(isWhole(k) ? overlap[0] : arms(k) * Math.hypot(...overlap)),
      ];
    }),
  );
  const weight = Math.abs(own - alternative) > NOTICEABLE ? null : tidy(own);
  return {
    type,
    rank,
    irrep,
    size: amplitudes.length,
    dependsOnXi,
    weight,
    amplitudes: Object.fromEntries(amplitudes),
  };
}

function orbitWeights(
  crystal: Crystal,
  group: LittleGroup,
  { element, label, sites, blocks }: OrbitBasis,
  total: number,
): OrbitWeights[] {
  const pattern = componentOf(crystal, sites, group.k);
  const share = (arms(group.k) * squaredLength(pattern)) / total;
  if (share < NOTICEABLE / (crystal.magnetic.length / sites.length) / 100) return [];
  const [withToroidal, without] = [true, false].map(blocks);
  const weightOf = (list: readonly CheckedBlock[]) =>
    weightIn(
      list.flatMap(({ multiplets }) => multiplets.flat()),
      pattern,
    ) / squaredLength(pattern);
  const lowest = (list: readonly CheckedBlock[]) =>
    blockName(list.find((block) => weightOf([block]) > NOTICEABLE)!);
  const irreps = multiplicities(group, withToroidal);
  const byIrrep = Object.keys(irreps ?? {}).map(
    (name) => [name, weightOf(withToroidal.filter(({ irrep }) => irrep === name))] as const,
  );
  return [
    {
      ...{
        element,
        label,
        atoms: atomsOn(sites, crystal, group.k).map(({ atom }) => atom),
        dimension: 3 * sites.length,
        irreps,
        share,
      },
      irrepWeights: irreps && Object.fromEntries(byIrrep.filter(([, weight]) => weight > NOTICEABLE)),
      basisMT: withToroidal.map((block) => weighed(block, pattern, group.k)),
      basisMOnly: without.map((block) => weighed(block, pattern, group.k)),
      lowestMT: lowest(withToroidal),
      lowestMOnly: lowest(without),
    },
  ];
}

/** Of k and −k, which give different blocks, that is shown whose weight lies in the fewest, or else the earliest. */
function clarity(orbits: readonly OrbitWeights[]): number {
  const terms = orbits.flatMap(({ basisMT, share }) => {
    const sizes = basisMT.map(({ amplitudes }) => Math.hypot(...Object.values(amplitudes)) ** 2);
    const whole = sizes.reduce((sum, size) => sum + size);
    return sizes.map(
      (size, index) => share * ((size / whole) ** 2 - (1e-4 * Math.sqrt(index) * size) / whole),
    );
  });
  return terms.reduce((sum, term) => sum + term, 0);
}

/** The k ≠ 0 that repeat with the structure's cell, one of each pair ±k. */
function commensurateVectors({ repeats }: Crystal): Vec3[] {
  const dual = transpose(repeats);
  const tiling = new Tiling(dual);
  return tiling.copies
    .filter((copy, index) => index > 0 && tiling.locate(minus([0, 0, 0], copy)).copy >= index)
    .map((copy) => toCartesian(copy, inverse(dual)));
}

export async function decomposeOrder(
  structure: Structure,
  options: CrystalOptions = {},
): Promise<MultipoleDecomposition> {
  checkNames(options, CRYSTAL_OPTIONS);
  const noMoments = () =>
    new InputError(
      `the ${options.magnetic ? 'chosen elements have' : 'structure has'} no moments to decompose`,
      'Give them with magmom (--magmom), or list the candidates of the bare crystal.',
    );
  if (structure?.atoms && !hasMoments(structure)) throw noMoments();
  const crystal = await crystalOf(structure, options);
  const total =
    atomsOn(crystal.magnetic, crystal, [0, 0, 0]).reduce(
      (sum, { atom }) => sum + dot(structure.moments![atom], structure.moments![atom]),
      0,
    ) / cellCount(crystal);
  if (total < 1e-18) throw noMoments();
  const groups = new LittleGroups(crystal);
  const weightsAt = (group: LittleGroup) =>
    orbitBases(crystal, group, groups.density).flatMap((basis) => orbitWeights(crystal, group, basis, total));
  const uniform = groups.of([0, 0, 0]);
  const modulated = commensurateVectors(crystal)
    .map((k) => ({ k, share: (arms(k) * squaredLength(componentOf(crystal, crystal.magnetic, k))) / total }))
    .filter(({ share }) => share > NOTICEABLE / 100)
    .sort((a, b) => b.share - a.share)
    .map(({ k, share }) => {
      const sides = [k, scaled(k, -1)].slice(0, arms(k)).map((side) => groups.of(side));
      const parts = sides.map((group) => ({ group, share, multipoles: weightsAt(group) }));
      return bestOf(
        parts,
        ({ group, multipoles }) =>
          clarity(multipoles) + 1e-11 * dot(inCell(group.k, crystal.repeats), [4, 2, 1]),
      );
    });
  const {
    magneticSpaceGroup: { bns, uni, type },
    magneticPointGroup,
    kZero,
  } = crystal.symmetry;
  return {
    schema: 'hall/multipole/1',
    structure: structure.name,
    parentSpaceGroup: parentGroupOf(crystal),
    magneticSpaceGroup: { bns, uni, type },
    magneticPointGroup: { symbol: magneticPointGroup.symbol, order: magneticPointGroup.operations.length },
    hallVectors: hallVectors(magneticPointGroup),
    kZero,
    multipoles: weightsAt(uniform),
    axes: propagationOf(crystal, uniform).axes,
    modulations: modulated.map(({ group, ...part }) => ({ ...propagationOf(crystal, group), ...part })),
    notes: [...crystal.notes, ...modulated.flatMap(({ group }) => labelNotes(crystal, group))],
  };
}
