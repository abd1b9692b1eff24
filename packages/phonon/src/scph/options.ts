import { InputError, vec3, type Mat3, type TaskControl, type Vec3 } from '@hall/core';
import { checkNames, isCount, isVec3, meshSize } from '@hall/core/internal';
import type { KernelOptions } from '@hall/linalg';
import { chooseNac, type Nac } from '../dynamics/table.js';
import type { PhononModel } from '../model.js';
import { commensurateMesh } from './mesh.js';

/** Every point of the mesh holds a few matrices. This many elements in each come to about 2 GB. */
const MAX_ELEMENTS = 5e7;

export interface ScphOptions extends TaskControl, KernelOptions {
  /** In K, in any order. */
  readonly temperature: number | readonly number[];
  /** The Γ-centred mesh of q′ on which ⟨uu⟩ is summed. By default it is refined to `meshTolerance`. */
  readonly mesh?: number | Vec3;
  /** Without a `mesh`: for the error of each frequency, as a share of it or of 50 cm⁻¹. 0.01 by default. */
  readonly meshTolerance?: number;
  /** `diagonal` keeps the harmonic polarisations, as ALAMODE's SELF_OFFDIAG = 0 does. `full` by default. */
  readonly selfEnergy?: 'full' | 'diagonal';
  /** The LO-TO term on that mesh. By default Gonze's, or none without Born charges. */
  readonly nac?: Nac;
  /** The share of the new self-energy in a step, before acceleration. 0.3 by default. */
  readonly mixing?: number;
  /** For the largest change of an element of Σ/√(M M′), over the lowest ω². 1e-7 by default. */
  readonly tolerance?: number;
  /** For each temperature. 200 by default. */
  readonly maxIterations?: number;
}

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

const NAMES = [
  'temperature',
  'mesh',
  'meshTolerance',
  'selfEnergy',
  'nac',
  'mixing',
  'tolerance',
  'maxIterations',
];

function insist(holds: boolean, name: string, value: unknown, wanted: string): void {
  const text = typeof value === 'number' ? value : JSON.stringify(value);
  if (!holds) throw new InputError(`${name} is ${text ?? 'missing'}`, `Give ${wanted}.`);
}

function meshOf({ dimensions, atoms }: PhononModel, supercell: Mat3, given: number | Vec3): Vec3 {
  const least = commensurateMesh(supercell);
  const mesh = typeof given === 'number' ? vec3((i) => (i < dimensions ? given : 1)) : given;
  insist(isVec3(mesh) && mesh.every(isCount), 'the mesh', given, 'one or three positive integers');
  insist(dimensions === 3 || mesh[2] === 1, 'the mesh', given, 'one point across a sheet');
  const points = meshSize(mesh);
  insist(points * atoms.length > 1, 'the mesh', mesh, 'more points than Γ, where one atom has no vibration');
  const most = Math.floor(MAX_ELEMENTS / Math.max(3 * atoms.length, 15) ** 2);
  insist(points <= most, 'the mesh', mesh, `at most ${most} points, which is what fits in memory`);
  // Off the mesh a soft mode would go unseen.
  const holdsExact = mesh.every((points, axis) => points % least[axis] === 0);
  insist(
    holdsExact,
    'the mesh',
    mesh,
    `a multiple of ${least.join('×')}, which holds the q-points of the supercell`,
  );
  return mesh;
}

export function settingsOf(
  model: PhononModel,
  supercell: Mat3,
  options: ScphOptions,
): { temperatures: number[]; mesh?: Vec3; settings: Omit<ScphSettings, 'mesh'> } {
  checkNames(options, [...NAMES, 'backend', 'onProgress', 'signal']);
  const { temperature, selfEnergy = 'full', mixing = 0.3, tolerance = 1e-7, maxIterations = 200 } = options;
  const temperatures = [temperature].flat();
  const valid =
    temperatures.length > 0 && temperatures.every((kelvin) => Number.isFinite(kelvin) && kelvin >= 0);
  insist(valid, 'the temperature', temperature, 'a number or a list of numbers in K, none below 0');
  insist(['full', 'diagonal'].includes(selfEnergy), 'selfEnergy', selfEnergy, 'full or diagonal');
  insist(Number.isFinite(mixing) && mixing > 0 && mixing <= 1, 'mixing', mixing, 'more than 0, up to 1');
  const isSmall = Number.isFinite(tolerance) && tolerance > 0 && tolerance <= 0.01;
  insist(isSmall, 'the tolerance', tolerance, 'more than 0, up to 0.01');
  insist(isCount(maxIterations), 'maxIterations', maxIterations, 'a positive integer');
  const mesh = options.mesh === undefined ? undefined : meshOf(model, supercell, options.mesh);
  const { meshTolerance = mesh ? undefined : 0.01 } = options;
  if (meshTolerance !== undefined) {
    insist(!mesh, 'meshTolerance', meshTolerance, 'either that (--mesh-tolerance) or a mesh');
    const isShare = Number.isFinite(meshTolerance) && meshTolerance > 0 && meshTolerance < 1;
    insist(isShare, 'meshTolerance', meshTolerance, 'more than 0 and less than 1');
  }
  const nac = chooseNac(model, options.nac);
  return {
    // Adding zero turns −0, for which coth has the wrong sign, into 0.
    temperatures: temperatures.map((kelvin) => kelvin + 0),
    mesh,
    settings: { ...(!mesh && { meshTolerance }), selfEnergy, nac, mixing, tolerance, maxIterations },
  };
}
