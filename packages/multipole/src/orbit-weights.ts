// The moments of one orbit at one k, as weights on its multipoles.
import type { Vec3 } from '@hall/core';
import { isWhole, scaled } from '@hall/core/math';
import { type ComplexVector, inner, phaseOf } from '@hall/linalg';
import type { BlockLabel, OrbitLabel } from './basis/multipole-basis.js';
import {
  blockName,
  type CheckedBlock,
  multipletName,
  multiplicities,
  type OrbitBasis,
  partnerName,
} from './basis/orbit-bases.js';
import { squaredLength, weightIn } from './complex-vectors.js';
import type { Crystal } from './crystal/crystal.js';
import type { LittleGroup } from './crystal/little-group.js';
import { atomsOn, cellCount } from './crystal/magnetic-cell.js';
import { tidy } from './setting.js';

/** A smaller weight, which is 0.7% in amplitude, can come from the rounding of a file. */
export const NOTICEABLE = 5e-5;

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

/** ⟨m(j, L) exp(−2πi k·L)⟩ over the cells L of the structure, which is a_j/2 unless k = −k. */
export function componentOf(crystal: Crystal, sites: readonly number[], k: Vec3): ComplexVector {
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

export const arms = (k: Vec3): number => (isWhole(scaled(k, 2)) ? 1 : 2);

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

export function orbitWeights(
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
