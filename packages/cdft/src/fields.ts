// The density and the potential of a run on its real-space grid.
import { atomicNumber, BOHR, type Mat3, type Quantity, RYDBERG, toCartesian, type Vec3 } from '@hall/core';
import { cubeText } from '@hall/core/formats';
import { parseOptions } from '@hall/core/options';
import { wasmBackend } from '@hall/linalg';
import type { PointField } from './basis/field-grid.js';
import { DFT_CONTROL, type DftControl } from './control.js';
import { restore } from './scf/restore.js';
import type { DftRun } from './types.js';

/** Each array has the value at (i/n₁, j/n₂, l/n₃) in place i + n₁ (j + n₂ l). Vectors are three arrays. */
export interface DftFields {
  readonly lattice: Mat3;
  readonly grid: Vec3;
  /** Of the valence electrons. */
  readonly density: Quantity<Float64Array>;
  /** n↑ − n↓ along each axis. */
  readonly magnetization: Quantity<Float64Array[]>;
  /** V in V + σ·B: the local pseudopotentials, Hartree's and the spin average of exchange and correlation. */
  readonly potential: Quantity<Float64Array>;
  /** B of exchange and correlation, without the constraining field. */
  readonly field: Quantity<Float64Array[]>;
}

export async function dftFields(run: DftRun, options: Pick<DftControl, 'runner'> = {}): Promise<DftFields> {
  parseOptions(DFT_CONTROL.pick({ runner: true }), options);
  const { effective, density, potential } = await restore(run, options.runner?.backend ?? wasmBackend);
  const { grid } = effective;
  const inUnits = (fields: readonly PointField[], factor: number) => {
    const [scalar, ...parts] = fields.map((field) => field.map((value) => factor * value));
    return {
      scalar,
      vector: [0, 1, 2].map((axis) => parts[axis - 3 + parts.length] ?? new Float64Array(grid.points)),
    };
  };
  const [electrons, felt] = [inUnits(grid.toPoints(density), BOHR ** -3), inUnits(potential.fields, RYDBERG)];
  return {
    lattice: effective.setup.system.lattice,
    grid: grid.shape,
    density: { unit: '1/Å³', value: electrons.scalar },
    magnetization: { unit: 'μB/Å³', value: electrons.vector },
    potential: { unit: 'eV', value: felt.scalar },
    field: { unit: 'eV', value: felt.vector },
  };
}

/** Cube files by name, in pp.x's units of bohr and Ry, and named as the fit of `@hall/skyrmion` expects. */
export async function encodeCubes(
  run: DftRun,
  options?: Pick<DftControl, 'runner'>,
): Promise<Record<string, string>> {
  const { lattice, grid, density, magnetization, potential, field } = await dftFields(run, options);
  const { name = 'a crystal', pseudopotentials } = run.system;
  const atoms = run.state.atoms.map(({ species, position }) => ({
    number: atomicNumber(pseudopotentials[species].element),
    charge: pseudopotentials[species].valence,
    position: toCartesian(position, lattice),
  }));
  const cube = (what: string, values: Float64Array, unit: string, factor: number) => [
    `${what}.cube`,
    cubeText({
      comments: [`hall dft: ${name}`, `${what} in ${unit}`],
      lattice,
      atoms,
      shape: grid,
      values: values.map((value) => factor * value),
    }),
  ];
  const axes = run.result.settings.spin === 'none' ? [] : ['x', 'y', 'z'];
  return Object.fromEntries([
    cube('density', density.value, '1/bohr^3', BOHR ** 3),
    cube('potential', potential.value, 'Ry', 1 / RYDBERG),
    ...axes.map((axis, c) => cube(`magnetization-${axis}`, magnetization.value[c], 'muB/bohr^3', BOHR ** 3)),
    ...axes.map((axis, c) => cube(`field-${axis}`, field.value[c], 'Ry', 1 / RYDBERG)),
  ]);
}
