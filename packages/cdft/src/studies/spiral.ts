// Spin spirals about z, e(r) = (sin θ cos q·r, sin θ sin q·r, cos θ), all in one supercell ([Cai] Fig. S1).
import { dot, InputError, type Note, type Quantity, type Vec3, vec3 } from '@hall/core';
import { isVec3 } from '@hall/core/math';
import { parseOptions } from '@hall/core/options';
import { checkValue } from '../setup/check-system.js';
import type { DftResult, DftSystem } from '../types.js';
import { dftSupercell, directionAt, magneticAtoms, targetAlong, withSpinors } from './magnets.js';
import { SPIRAL_OPTIONS, type SpiralOptions } from './options.js';
import { asBegun, notesOf, scanResults } from './scan.js';
import { meanSize } from './surface.js';

const LONGEST_PERIOD = 48;

export interface SpinSpirals {
  readonly schema: 'hall/dft-spirals/1';
  readonly waveVectors: readonly Vec3[];
  readonly supercell: Vec3;
  readonly cone: Quantity<number>;
  /** Of one cell of the crystal, for each wave vector. */
  readonly energy: Quantity<number[]>;
  /** The mean size over the magnetic atoms. */
  readonly moment: Quantity<number[]>;
  readonly runs: readonly DftResult[];
  readonly notes: readonly Note[];
}

async function spiralsOf(
  given: DftSystem,
  waveVectors: readonly Vec3[],
  options: SpiralOptions,
): Promise<SpinSpirals> {
  const { cone, size } = parseOptions(SPIRAL_OPTIONS, options);
  const inCell = magneticAtoms(given, options);
  checkValue(
    'the list of wave vectors',
    waveVectors ?? null,
    (list) => Array.isArray(list) && list.length > 0 && list.every(isVec3),
    'Give three reduced coordinates for each.',
  );
  const supercell = vec3((axis) => {
    for (let count = 1; count <= LONGEST_PERIOD; count++)
      if (waveVectors.every((q) => Math.abs(count * q[axis] - Math.round(count * q[axis])) < 1e-9))
        return count;
    throw new InputError(
      `the spirals do not repeat within ${LONGEST_PERIOD} cells`,
      'Give exact fractions with one small denominator, such as 1/3.',
    );
  });
  const { system, origins } = await dftSupercell(withSpinors(given), supercell);
  const magnetic = [...origins.keys()].filter((atom) => inCell.includes(origins[atom].atom));
  const points = waveVectors.map((q) => ({
    constraint: {
      moments: origins.map(({ atom, position }) =>
        inCell.includes(atom) ? targetAlong(directionAt(cone, 360 * dot(q, position)), size) : null,
      ),
    },
  }));
  const runs = await scanResults(system, points, options);
  return {
    schema: 'hall/dft-spirals/1',
    waveVectors,
    supercell,
    cone: { unit: '°', value: cone },
    energy: {
      unit: 'eV',
      value: runs.map(({ energy }) => (energy.value * given.atoms.length) / origins.length),
    },
    moment: { unit: 'μB', value: runs.map((run) => meanSize(run, magnetic)) },
    runs,
    notes: notesOf(runs),
  };
}

/** `waveVectors` are reduced coordinates of the system's reciprocal cell. */
export function spinSpirals(
  system: DftSystem,
  waveVectors: readonly Vec3[],
  options: SpiralOptions = {},
): Promise<SpinSpirals> {
  return asBegun(system, (chosen) => spiralsOf(chosen, waveVectors, options));
}
