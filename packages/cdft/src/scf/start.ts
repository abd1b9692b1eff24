// The first density: that of free atoms, or that of another run with its atoms moved and its moments turned.
import { determinant, dot, InputError, norm, RYDBERG, type Vec3 } from '@hall/core';
import { addTo, minus, scaled, sumOf } from '@hall/core/math';
import { atomicFields } from '../basis/atomic-fields.js';
import type { FieldGrid, WaveField } from '../basis/field-grid.js';
import { amplitudeOf, superposed } from '../constraint/modes.js';
import { componentsOf } from '../constraint/spheres.js';
import { heldPart, meeting, ZERO } from '../constraint/targets.js';
import type { Setup } from '../setup/setup.js';
import { startingSize } from '../setup/spin.js';
import type { DftState, DftSystem } from '../types.js';
import type { EffectivePotential } from './effective-potential.js';
import { LARGEST_LAMBDA } from './loop.js';
import type { ScfState } from './scf-state.js';
import { largestOf } from './step.js';

/** A sphere holds most of its atom's shell, so a few corrections bring its moment close to the target. */
const CORRECTIONS = 5;

export function checkState({ atoms, lattice }: DftSystem, state: DftState): void {
  const size = Math.cbrt(Math.abs(determinant(lattice)));
  const isSame =
    state?.atoms?.length === atoms.length &&
    atoms.every(({ species }, atom) => species === state.atoms[atom].species) &&
    lattice.every((row, i) => row.every((x, j) => Math.abs(x - state.lattice[i][j]) < 0.2 * size));
  if (!isSame)
    throw new InputError(
      'the state to start from has other atoms or another cell',
      'Give a state of this crystal, or none.',
    );
}

/** The state's coefficients on this grid's waves, with zeros for those that it lacks. */
export function densityOn({ waves }: FieldGrid, state: DftState): WaveField[] {
  const keyOf = (indices: Int32Array, g: number) =>
    (indices[3 * g] * 8192 + indices[3 * g + 1]) * 8192 + indices[3 * g + 2];
  const fields = state.density.map(() => new Float64Array(2 * waves.count));
  // Both lists are in ascending order.
  for (let g = 0, old = 0; g < waves.count; g++) {
    while (keyOf(state.waves, old) < keyOf(waves.indices, g)) old++;
    if (keyOf(state.waves, old) !== keyOf(waves.indices, g)) continue;
    for (let c = 0; c < fields.length; c++)
      for (let part = 0; part < 2; part++) fields[c][2 * g + part] = state.density[c][2 * old + part];
  }
  return fields;
}

/** Whether what is free starts as it did for the state. Otherwise its magnetisation belongs to another order. */
function hasSameStart({ targets, spin }: Setup, { startingMoments }: DftState): boolean {
  return targets.every((target, atom) => {
    const change = minus(spin.moments[atom], startingMoments[atom]);
    return target.direction || norm(minus(change, heldPart(target, change))) < 1e-6;
  });
}

export function startingVariables(effective: EffectivePotential, given?: DftState): ScfState {
  // The state of a target that was out of reach is a worse start than none.
  const state = given && largestOf(given.lambda) < (RYDBERG * LARGEST_LAMBDA) / 2 ? given : undefined;
  const keepsOrder = state !== undefined && hasSameStart(effective.setup, state);
  const { grid, forms, setup } = effective;
  const { spin, targets, valences, electrons, problem } = setup;
  const magnetisationOf = (moments: readonly Vec3[], positions?: readonly Vec3[]) =>
    atomicFields(
      grid,
      forms.spin,
      componentsOf([0, 1, 2], spin.components).map((axis) => moments.map((moment) => moment[axis])),
      positions,
    );
  const [density] = atomicFields(grid, forms.valence);
  let magnetisation = magnetisationOf(spin.moments);
  if (state) {
    const [known, ...knownMoment] = densityOn(grid, state);
    const positions = state.atoms.map(({ position }) => position);
    addTo(addTo(density, known), atomicFields(grid, forms.valence, undefined, positions)[0], -1);
    const isMagnetic = knownMoment.some((field) => field.some(Boolean));
    if (isMagnetic && keepsOrder)
      magnetisation = magnetisation.map(
        (_, c) => knownMoment[c + knownMoment.length - spin.components] ?? grid.zeroWaves(),
      );
  }
  const scale = sumOf(electrons) / (grid.cell.volume * density[0]);
  if (Number.isFinite(scale)) density.forEach((value, at) => (density[at] = scale * value));
  else density[0] = sumOf(electrons) / grid.cell.volume;

  let wanted: Vec3[] | undefined;
  for (let pass = 0; pass < CORRECTIONS && targets.some(({ axes }) => axes.length > 0); pass++) {
    const moments = effective.momentsOf(grid.toPoints(magnetisation));
    wanted ??= targets.map((target, atom) => meeting(target, moments[atom], startingSize(valences[atom])));
    const missing = wanted.map((moment, atom) =>
      targets[atom].axes.length ? minus(moment, moments[atom]) : ZERO,
    );
    magnetisationOf(missing).forEach((field, c) => addTo(magnetisation[c], field));
  }
  // The field on a moment that has turned far would push it the wrong way.
  const known = spin.moments.map((moment, atom) =>
    keepsOrder && dot(moment, state.startingMoments[atom]) >= 0 ? state.lambda[atom] : ZERO,
  );
  const amplitudes = problem.modes.map((mode) => amplitudeOf(mode, known));
  return {
    density: effective.symmetrise([density, ...magnetisation]),
    lambda: superposed(problem.modes, amplitudes, targets.length).map((vector) =>
      scaled(vector, 1 / RYDBERG),
    ),
  };
}

export function stateOf({ setup, grid }: EffectivePotential, { density, lambda }: ScfState): DftState {
  const { lattice, atoms } = setup.system;
  return {
    lattice,
    atoms: atoms.map(({ species, position }) => ({ species, position })),
    waves: grid.waves.indices,
    density: density.map((field) => field.slice()),
    lambda: lambda.map((vector) => scaled(vector, RYDBERG)),
    startingMoments: setup.spin.moments,
  };
}
