import { InputError } from '@hall/core';
import { checkNames, isCount, isVec3, quoted } from '@hall/core/internal';
import { checkStructure, requireOrdered } from '@hall/symmetry/internal';
import { FUNCTIONALS } from '../terms/functionals.js';
import { SMEARINGS } from '../terms/smearing.js';
import type { DftSystem, KPoints } from '../types.js';

// prettier-ignore
const FIELDS = ['name', 'lattice', 'atoms', 'pseudopotentials', 'masses', 'moments', 'cutoff', 'densityCutoff', 'grid',
  'kPoints', 'spin', 'spinOrbit', 'functional', 'smearing', 'bands', 'charge', 'totalMoment', 'symmetry',
  'idealize', 'distinctLabels', 'partialSpinOrbit', 'sphereRadius', 'tolerance', 'maxIterations', 'mixing', 'notes'];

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

export const isPositive = (value: number): boolean => Number.isFinite(value) && value > 0;

function checkChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  checkValue(name, value, (given) => choices.includes(given), `Choose from ${choices.join(', ')}.`);
}

function isKPoints(given: KPoints): boolean {
  if (typeof given !== 'object') return false;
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

export function checkSystem(system: DftSystem): void {
  checkNames(system, FIELDS);
  checkStructure(system);
  requireOrdered(system, 'a DFT run');
  const { cutoff = NaN, smearing, pseudopotentials = {} } = system;
  const lacking = system.atoms.find(
    ({ species }) => !Object.hasOwn(pseudopotentials, species) || !pseudopotentials[species]?.radii,
  );
  if (lacking)
    throw new InputError(
      `there is no pseudopotential for ${quoted(lacking.species)}`,
      'Give one from parseUpf for each label.',
    );
  checkValue('cutoff (ecutwfc)', cutoff, isPositive, 'Give a positive energy.');
  checkValue(
    'densityCutoff (ecutrho)',
    system.densityCutoff,
    (value) => isPositive(value) && value > 3.999999 * cutoff,
    'Give at least four times the cutoff of the orbitals, or leave it out.',
  );
  checkValue(
    'kPoints',
    system.kPoints ?? null,
    (given) => isKPoints(given!),
    'Give { mesh, shift } or { points, weights }.',
  );
  checkChoice('spin', system.spin, ['none', 'collinear', 'noncollinear']);
  checkChoice('functional', system.functional, Object.keys(FUNCTIONALS));
  checkChoice('symmetry', system.symmetry, ['spin-space', 'magnetic', 'none']);
  for (const name of ['spinOrbit', 'partialSpinOrbit', 'idealize', 'distinctLabels'] as const)
    checkValue(name, system[name], (value) => typeof value === 'boolean', 'Give true or false.');
  checkValue(
    'smearing',
    smearing,
    ({ width }) => isPositive(width),
    'Give { kind, width } with a positive width (degauss).',
  );
  if (smearing) checkChoice('the kind of smearing', String(smearing.kind), Object.keys(SMEARINGS));
  checkValue('bands (nbnd)', system.bands, isCount, 'Give a positive whole number.');
  checkValue('charge', system.charge, Number.isFinite, 'Give a number of electrons.');
  checkValue('totalMoment', system.totalMoment, Number.isFinite, 'Give a number in μB.');
  checkValue('tolerance (conv_thr)', system.tolerance, isPositive, 'Give a positive energy.');
  checkValue(
    'maxIterations (electron_maxstep)',
    system.maxIterations,
    isCount,
    'Give a positive whole number.',
  );
  checkValue(
    'mixing (mixing_beta)',
    system.mixing,
    (value) => isPositive(value) && value <= 1,
    'Give a number above 0 and up to 1.',
  );
}
