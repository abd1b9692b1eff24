import { InputError, type Mat3, vec3, type Vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { option, parseOptions, TASK_CONTROL } from '@hall/core/options';
import { z } from 'zod';
import { DYNAMICS_OPTIONS } from '../dynamics/matrices.js';
import { chooseNac, type Nac } from '../dynamics/table.js';
import type { PhononModel } from '../model.js';
import { commensurateMesh } from './mesh.js';

/** Every point of the mesh holds a few matrices. This many elements in each come to about 2 GB. */
const MAX_ELEMENTS = 5e7;

export const SCPH_OPTIONS = z.strictObject({
  temperature: option
    .numbers('the temperatures in K, in any order', { min: 0, unit: 'K' }, 1000)
    .nonoptional(),
  mesh: option.mesh('the Γ-centred mesh on which ⟨uu⟩ is summed (default: refined to `meshTolerance`)'),
  meshTolerance: option.number(
    'the error of each frequency, as a share of it or of 50 cm⁻¹ (default: 0.01)',
    { above: 0, below: 1 },
  ),
  selfEnergy: option
    .choice("diagonal keeps the harmonic polarisations, as ALAMODE's SELF_OFFDIAG = 0 does", [
      'full',
      'diagonal',
    ])
    .default('full'),
  mixing: option.number('the share of the new self-energy in a step', { above: 0, max: 1 }).default(0.3),
  tolerance: option
    .number('the largest change of an element of Σ/√(M M′), over the lowest ω²', { above: 0, max: 0.01 })
    .default(1e-7),
  maxIterations: option.integer('the most steps at each temperature').default(200),
  nac: DYNAMICS_OPTIONS.shape.nac,
  backend: DYNAMICS_OPTIONS.shape.backend,
  ...TASK_CONTROL,
});

export type ScphOptions = z.input<typeof SCPH_OPTIONS>;

export interface ScphSettings {
  /** The finest that any temperature has. */
  readonly mesh: Vec3;
  /** Absent if the mesh was given. */
  readonly meshTolerance?: number;
  readonly selfEnergy: 'full' | 'diagonal';
  readonly nac: Nac;
  readonly mixing: number;
  readonly tolerance: number;
  readonly maxIterations: number;
}

function meshOf({ dimensions, atoms }: PhononModel, supercell: Mat3, given: number | Vec3): Vec3 {
  const least = commensurateMesh(supercell);
  const mesh = typeof given === 'number' ? vec3((i) => (i < dimensions ? given : 1)) : given;
  const insist = (holds: boolean, wanted: string) => {
    if (!holds) throw new InputError(`the mesh is ${JSON.stringify(mesh)}`, `Give ${wanted}.`);
  };
  const [points, most] = [meshSize(mesh), Math.floor(MAX_ELEMENTS / Math.max(3 * atoms.length, 15) ** 2)];
  insist(dimensions === 3 || mesh[2] === 1, 'one point across a sheet');
  insist(points * atoms.length > 1, 'more points than Γ, where one atom has no vibration');
  insist(points <= most, `at most ${most} points, which is what fits in memory`);
  // Off the mesh a soft mode would go unseen.
  const holdsExact = mesh.every((count, axis) => count % least[axis] === 0);
  insist(holdsExact, `a multiple of ${least.join('×')}, which holds the q-points of the supercell`);
  return mesh;
}

export function settingsOf(
  model: PhononModel,
  supercell: Mat3,
  options: ScphOptions,
): { temperatures: number[]; mesh?: Vec3; settings: Omit<ScphSettings, 'mesh'> } {
  const { temperature, selfEnergy, mixing, tolerance, maxIterations } = parseOptions(SCPH_OPTIONS, options);
  const mesh = options.mesh === undefined ? undefined : meshOf(model, supercell, options.mesh);
  const { meshTolerance = mesh ? undefined : 0.01 } = options;
  if (mesh && meshTolerance !== undefined)
    throw new InputError('`meshTolerance` has no use on a given mesh', 'Give either that or a mesh.');
  const nac = chooseNac(model, options.nac);
  return {
    // Adding zero turns −0, for which coth has the wrong sign, into 0.
    temperatures: [temperature].flat().map((kelvin) => kelvin + 0),
    mesh,
    settings: { ...(!mesh && { meshTolerance }), selfEnergy, nac, mixing, tolerance, maxIterations },
  };
}
