// Force sets of type 2 for the crystals of pair-crystal.ts.
import { dot, vec3, type Vec3 } from '@hall/core';
import { parsePhononModel } from '@hall/phonon';
import { seededRandom } from '../../../tools/testing/index.js';
import { sourceOf } from './files-support.js';
import { type PairCrystal, rowOf, sitesOf, yamlOf } from './pair-crystal.js';

export type Snapshot = { shifts: Vec3[]; forces: Vec3[] };

export interface Forces {
  readonly seed?: number;
  /** Of each force, in eV/Å. */
  readonly noise?: number;
  /** In 1/Å: each bond's force gains this share for each Å of its stretch along x. */
  readonly cubic?: number;
  /** Adds the opposite of each snapshot. */
  readonly paired?: boolean;
  /** Multiplies the force constants by this for each index along x. */
  readonly alongX?: number;
}

export function snapshotMaker(crystal: PairCrystal): (count: number, forces?: Forces) => Snapshot[] {
  const rows = sitesOf(crystal).map((_, atom) => rowOf(crystal, atom));
  return (count, { seed = 1, noise = 0, cubic = 0, paired = false, alongX = 1 } = {}) => {
    const random = seededRandom(seed);
    const drawn = Array.from({ length: count }, () => rows.map(() => vec3(() => 0.03 * random())));
    const opposite = paired ? drawn.map((shifts) => shifts.map((u) => vec3((i) => -u[i]))) : [];
    const weight = (axis: number) => (axis === 0 ? alongX : 1);
    return [...drawn, ...opposite].map((shifts) => ({
      shifts,
      forces: rows.map((row, atom) =>
        vec3((i) =>
          row.reduce((sum, block, other) => {
            const stretch = vec3((j) => weight(j) * (shifts[other][j] - shifts[atom][j]));
            const side = Math.sign(other - atom);
            return sum - weight(i) * dot(block[i], stretch) * (1 + cubic * side * stretch[0]);
          }, noise * random()),
        ),
      ),
    }));
  };
}

export const forceSetsOf = (snapshots: readonly Snapshot[]): string =>
  snapshots
    .flatMap(({ shifts, forces }) =>
      shifts.map((shift, atom) => `${[...shift, ...forces[atom]].join(' ')}\n`),
    )
    .join('');

export const readSnapshots = (crystal: PairCrystal, snapshots: readonly Snapshot[]) =>
  parsePhononModel([
    sourceOf('phonopy_disp.yaml', yamlOf(crystal)),
    sourceOf('FORCE_SETS', forceSetsOf(snapshots)),
  ]);
