import { checkNames, InputError } from '@hall/core';
import { quoted } from '@hall/core/formats';
import { isVec3 } from '@hall/core/math';
import { checkFields, option } from '@hall/core/options';
import { checkStructure, requireOrdered } from '@hall/symmetry/structures';
import { z } from 'zod';
import { FUNCTIONALS } from '../terms/functionals.js';
import { SMEARINGS } from '../terms/smearing.js';
import type { DftSystem, KPoints } from '../types.js';

/** Refuses a value that is given and fails the test. */
export function checkValue<Value>(
  name: string,
  value: Value | undefined,
  holds: (value: Value) => boolean,
  remedy: string,
): void {
  if (value === undefined || (value !== null && holds(value))) return;
  throw new InputError(
    `${name} is ${typeof value === 'number' ? value : JSON.stringify(value).slice(0, 80)}`,
    remedy,
  );
}

function isKPoints(given: KPoints): boolean {
  if (typeof given !== 'object' || given === null) return false;
  checkNames(given, 'mesh' in given ? ['mesh', 'shift'] : ['points', 'weights']);
  if ('mesh' in given) return isVec3(given.mesh);
  const { points, weights } = given;
  if (!Array.isArray(points) || points.length === 0 || !points.every(isVec3)) return false;
  return (
    !weights ||
    (weights.length === points.length &&
      weights.every((w) => w >= 0 && w < Infinity) &&
      weights.some(Boolean))
  );
}

// prettier-ignore
const CHECKED_LATER = ['name', 'lattice', 'atoms', 'pseudopotentials', 'masses', 'moments', 'grid', 'sphereRadius', 'notes'];

const FLAG = option.flag('');
const energy = (keyword: string) => option.number(keyword, { above: 0, unit: 'eV' });

/** Each is described by its keyword in pw.x. */
const FIELDS = {
  ...Object.fromEntries(CHECKED_LATER.map((name) => [name, option.any()])),
  cutoff: energy('ecutwfc').nonoptional(),
  densityCutoff: energy('ecutrho'),
  kPoints: option
    .of('', '{ mesh, shift } or { points, weights }', z.custom(isKPoints as never))
    .nonoptional(),
  spin: option.choice('', ['none', 'collinear', 'noncollinear']),
  functional: option.choice('', Object.keys(FUNCTIONALS)),
  symmetry: option.choice('', ['spin-space', 'magnetic', 'none']),
  ...{ spinOrbit: FLAG, partialSpinOrbit: FLAG, idealize: FLAG, distinctLabels: FLAG },
  smearing: option.of(
    'degauss',
    `{ kind, width } with a positive width, and one of ${Object.keys(SMEARINGS).join(', ')}`,
    z.object({ kind: z.enum(Object.keys(SMEARINGS)), width: z.number().positive() }),
  ),
  bands: option.integer('nbnd'),
  charge: option.number('tot_charge'),
  totalMoment: option.number('tot_magnetization', { unit: 'μB' }),
  tolerance: energy('conv_thr'),
  maxIterations: option.integer('electron_maxstep'),
  mixing: option.number('mixing_beta', { above: 0, max: 1 }),
};

export function checkSystem(system: DftSystem): void {
  checkStructure(system);
  requireOrdered(system, 'a DFT run');
  checkFields('the system', FIELDS, system);
  const { cutoff, densityCutoff, pseudopotentials = {} } = system;
  const lacking = system.atoms.find(
    ({ species }) => !Object.hasOwn(pseudopotentials, species) || !pseudopotentials[species]?.radii,
  );
  if (lacking)
    throw new InputError(
      `there is no pseudopotential for ${quoted(lacking.species)}`,
      'Give one from parseUpf for each label.',
    );
  if (densityCutoff! < 3.999999 * cutoff)
    throw new InputError(
      `densityCutoff (ecutrho) is ${densityCutoff}`,
      'Give at least four times the cutoff of the orbitals, or leave it out.',
    );
}
