// A magnetic structure as a sum over propagation vectors, orbits and multipoles.
import {
  dot,
  InputError,
  inverse,
  type Note,
  type Structure,
  toCartesian,
  transpose,
  type Vec3,
} from '@hall/core';
import { minus, scaled, Tiling } from '@hall/core/math';
import { parseOptions } from '@hall/core/options';
import { hallVectors, requireDirection } from '@hall/symmetry';
import { orbitBases } from './basis/orbit-bases.js';
import { squaredLength } from './complex-vectors.js';
import { type Crystal, CRYSTAL_OPTIONS, crystalOf, type CrystalOptions } from './crystal/crystal.js';
import { bestOf } from './crystal/density.js';
import { type LittleGroup, LittleGroups } from './crystal/little-group.js';
import { hasMoments } from './crystal/magnetic-atoms.js';
import { atomsOn, cellCount } from './crystal/magnetic-cell.js';
import { inCell } from './crystal/propagation.js';
import { arms, componentOf, NOTICEABLE, orbitWeights, type OrbitWeights } from './orbit-weights.js';
import {
  type CrystalSettings,
  labelNotes,
  type ParentGroup,
  parentGroupOf,
  type Propagation,
  propagationOf,
  settingsOf,
} from './setting.js';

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
  readonly settings: CrystalSettings;
  readonly notes: readonly Note[];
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
  parseOptions(CRYSTAL_OPTIONS, options);
  const noMoments = () =>
    new InputError(
      `the ${options.magnetic ? 'chosen elements have' : 'structure has'} no moments to decompose`,
      'Give them with `magmom`, or list the candidates of the bare crystal.',
    );
  if (structure?.atoms && !hasMoments(structure)) throw noMoments();
  const crystal = await crystalOf(structure, options);
  requireDirection(structure);
  const moments = crystal.structure.moments!;
  const total =
    atomsOn(crystal.magnetic, crystal, [0, 0, 0]).reduce(
      (sum, { atom }) => sum + dot(moments[atom], moments[atom]),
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
    settings: settingsOf(crystal),
    notes: [...crystal.notes, ...modulated.flatMap(({ group }) => labelNotes(crystal, group))],
  };
}
