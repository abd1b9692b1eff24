// Checks the user's options and fills in the defaults.
import { InputError, vec3, type BlochModel, type Vec3 } from '@hall/core';
import { checkNames, ORTHOGONALISED } from '@hall/core/internal';
import { sheetNormalAxis } from './sheet.js';
import type {
  ConductivityOptions,
  KuboSettings,
  OrbitalCurrent,
  ResponseName,
  SpinCurrent,
  ZoneSettings,
} from './types.js';

const RESPONSES: readonly ResponseName[] = ['charge', 'spin', 'orbital'];
const MAX_LEVELS = 20_000;
const DEFAULT_TOLERANCE = 0.01;

/** For a computed model: above the noise of a Wannier90 run, even with the six decimals of `_hr.dat`. */
const SYMMETRY_TOLERANCE = { computed: 5e-4, exact: 1e-9 };

export interface Request {
  readonly mesh?: Vec3;
  readonly tolerance?: number;
  /** Absent if symmetry is turned off. */
  readonly symmetryTolerance?: number;
  /** Whether operations within that tolerance are left out where they would change a response. */
  readonly tightensSymmetry: boolean;
  readonly fermi: number[];
  readonly fermiError: number;
  readonly temperature: number;
  readonly broadening: number;
  readonly degeneracy: number;
  readonly responses: readonly ResponseName[];
  readonly spinCurrent: SpinCurrent;
  readonly orbitalCurrent: OrbitalCurrent;
  readonly position: boolean;
  readonly comparePosition: boolean;
  /** The lattice vector across the vacuum, for a sheet. */
  readonly normalAxis?: number;
}

function inRange(name: string, value: number, most: number, unit: string): number {
  if (typeof value === 'number' && value >= 0 && value <= most) return value;
  throw new InputError(
    `the ${name} cannot be ${value} ${unit}`.trim(),
    `Give a number from 0 to ${most} (--${name}).`,
  );
}

function fermiLevels({ fermiEnergy }: BlochModel, { fermi, relative }: ConductivityOptions): number[] {
  const origin = fermi === undefined || relative ? fermiEnergy : 0;
  if (origin === undefined) {
    throw new InputError(
      'the model has no Fermi level',
      'Give an absolute one in eV (--fermi, or the option fermi), or set fermi_energy in the .win file.',
    );
  }
  const levels = typeof fermi === 'number' ? [fermi] : Array.from(fermi ?? [0]);
  if (!(levels.length >= 1 && levels.length <= MAX_LEVELS && levels.every(Number.isFinite))) {
    throw new InputError(
      'the Fermi levels are not usable',
      `Give from 1 to ${MAX_LEVELS} finite energies in eV.`,
    );
  }
  // Rounding makes 13.6937 − 0.1 print as 13.5937.
  return levels.map((level) => (origin === 0 ? level : Number((origin + level).toFixed(12))));
}

/** For a response that comes from the states within k_B T of the Fermi level. */
export function warmTemperature(temperature: number): number {
  if (typeof temperature === 'number' && temperature >= 0.01 && temperature <= 1e6) return temperature;
  throw new InputError(
    `this result cannot be had at ${temperature} K`,
    'Give a temperature from 0.01 to 1000000 K (--temperature).',
  );
}

// prettier-ignore
export const ZONE_OPTIONS: readonly string[] = [
  'mesh', 'tolerance', 'maxPoints', 'symmetry', 'symmetryTolerance', 'sheet', 'degeneracy', 'runner', 'onProgress', 'signal',
];
export const LEVEL_OPTIONS = ['fermi', 'relative', 'fermiError'];
// prettier-ignore
export const KUBO_OPTIONS = [
  ...ZONE_OPTIONS, ...LEVEL_OPTIONS, 'temperature', 'broadening', 'responses', 'spinCurrent', 'orbitalCurrent',
  'position',
];

function chooseSpinCurrent(model: BlochModel, options: ConductivityOptions): SpinCurrent {
  const { spinCurrent = 'anticommutator' } = options;
  if (spinCurrent === 'anticommutator') return spinCurrent;
  if (spinCurrent !== 'qiao')
    throw new InputError(`there is no spin current "${spinCurrent}"`, 'Choose anticommutator or qiao.');
  if (!(model.spinProducts && model.spin && model.position)) {
    throw new InputError(
      "the model lacks the matrices for Qiao's spin current",
      'Name the .chk file, with the .eig, .mmn and .spn files beside it, and do not symmetrise it.',
    );
  }
  if (options.position === false || options.comparePosition) {
    throw new InputError(
      "Qiao's spin current includes the position",
      'Leave out --no-position and --compare-position.',
    );
  }
  return spinCurrent;
}

function chooseOrbitalCurrent(model: BlochModel, options: ConductivityOptions): OrbitalCurrent {
  const { orbitalCurrent = 'wannier' } = options;
  if (orbitalCurrent === 'wannier') return orbitalCurrent;
  if (orbitalCurrent !== 'complete')
    throw new InputError(`there is no orbital current "${orbitalCurrent}"`, 'Choose wannier or complete.');
  if (!model.completeCurrent)
    throw new InputError(
      'the model lacks the matrices for the complete orbital current',
      'Make it with hall run --orbital-current complete, and do not symmetrise it.',
    );
  if (options.position === false || options.comparePosition)
    throw new InputError(
      'the complete orbital current includes the position',
      'Leave out --no-position and --compare-position.',
    );
  const { highestLevel = Infinity } = model.completeCurrent;
  if (fermiLevels(model, options).some((level) => level > highestLevel))
    throw new InputError(
      `this model's complete orbital current holds only up to ${highestLevel.toFixed(2)} eV`,
      'Give lower Fermi levels (--fermi), or make the model with a higher frozen window.',
    );
  return orbitalCurrent;
}

/** A model that leaves spin out has no spin current, which is an answer too. */
export function availableResponses(model: BlochModel): ResponseName[] {
  return RESPONSES.filter(
    (name) => name === 'charge' || model[name] || (name === 'spin' && model.spinDegeneracy === 2),
  );
}

/** Without the anomalous position, the orbital Hall effect of a real material can have the wrong sign. */
export const lacksPosition = (model: BlochModel): boolean =>
  !(model.unsymmetrized ?? model).position && !model.exact && model.orbital !== undefined;

const isOrthogonalised = ({ notes }: BlochModel): boolean =>
  notes.some(({ code }) => code === ORTHOGONALISED);

/** The reader's note says why the model has none, and how to get one. */
const positionRemedy = ({ notes }: BlochModel): string =>
  `${notes.find(({ code }) => code === 'no-anomalous-position')?.message ?? 'Give the model a position matrix.'} --no-position gives the value without it.`;

function chooseResponses(
  model: BlochModel,
  { responses: wanted, position }: ConductivityOptions,
): ResponseName[] {
  const available = availableResponses(model);
  const isWithheld = lacksPosition(model) && position !== false;
  if (!wanted) return available.filter((name) => name !== 'orbital' || !isWithheld);
  if (isWithheld && wanted.includes('orbital')) {
    throw new InputError(
      'the orbital response needs the position matrix, which the model lacks, and can have the wrong sign without it',
      positionRemedy(model),
    );
  }
  if (wanted.length === 0)
    throw new InputError('no response was chosen', `Choose from ${RESPONSES.join(', ')}.`);
  for (const name of wanted) {
    if (!RESPONSES.includes(name)) {
      throw new InputError(`there is no response "${name}"`, `Choose from ${RESPONSES.join(', ')}.`);
    }
    if (available.includes(name)) continue;
    const reasons = model.notes.filter(
      ({ code, concerns }) => code.startsWith('no-') && concerns?.includes(name),
    );
    throw new InputError(
      `the model has no ${name} matrices`,
      reasons.map((note) => note.message).join(' ') ||
        `Give the orbitals' character (--projections) or the matrices themselves (--${name}-matrices).`,
    );
  }
  return available.filter((name) => wanted.includes(name));
}

function chooseMesh(mesh: number | Vec3, normalAxis?: number): Vec3 {
  if (typeof mesh === 'number') return vec3((axis) => (axis === normalAxis ? 1 : mesh));
  if (normalAxis === undefined || mesh?.[normalAxis] === 1) return mesh;
  throw new InputError(
    `a sheet needs one k-point along lattice vector ${normalAxis + 1}`,
    'Give 1 there, or one number for the whole mesh.',
  );
}

/** `names` are the options that the caller knows. */
export function resolveRequest(
  model: BlochModel,
  options: ConductivityOptions,
  names: readonly string[] = [...KUBO_OPTIONS, 'comparePosition'],
): Request {
  checkNames(options, names);
  if (options.position !== false && isOrthogonalised(model)) {
    throw new InputError(
      'the response needs the position matrix of orbitals that overlap, which their Hamiltonian and overlap do not give',
      'Make Wannier functions from the run. Or give --no-position to take each orthogonalised orbital as a point, with an unknown error.',
    );
  }
  const { temperature = 0, broadening = 0, degeneracy = 1e-4, comparePosition = false } = options;
  const { symmetryTolerance = SYMMETRY_TOLERANCE[model.exact ? 'exact' : 'computed'] } = options;
  const position = (options.position ?? true) && model.position !== undefined;
  if (comparePosition && !position) {
    throw new InputError(
      'there is no anomalous position to compare with',
      model.position
        ? 'Use either --compare-position or --no-position.'
        : 'Give a model with a position matrix (_tb.dat or _r.dat).',
    );
  }
  if (model.dimensions === 2 && options.sheet === false) {
    throw new InputError('a two-dimensional model has no thickness', 'Leave out the option sheet.');
  }
  const normalAxis = options.sheet || model.dimensions === 2 ? sheetNormalAxis(model) : undefined;
  return {
    mesh: options.mesh === undefined ? undefined : chooseMesh(options.mesh, normalAxis),
    tolerance: options.tolerance ?? (options.mesh === undefined ? DEFAULT_TOLERANCE : undefined),
    symmetryTolerance:
      options.symmetry === false ? undefined : inRange('symmetry-tolerance', symmetryTolerance, 1, ''),
    tightensSymmetry: options.symmetryTolerance === undefined,
    fermi: fermiLevels(model, options),
    fermiError: inRange('fermiError', options.fermiError ?? 0, 1e4, 'eV'),
    temperature: inRange('temperature', temperature, 1e6, 'K'),
    broadening: inRange('broadening', broadening, 100, 'eV'),
    // Exact degeneracies come out of the eigensolver split by rounding.
    degeneracy: Math.max(inRange('degeneracy', degeneracy, 1, 'eV'), 1e-11),
    responses: chooseResponses(model, options),
    spinCurrent: chooseSpinCurrent(model, options),
    orbitalCurrent: chooseOrbitalCurrent(model, options),
    position,
    comparePosition,
    normalAxis,
  };
}

export function kuboSettings({
  broadening,
  responses,
  spinCurrent,
  orbitalCurrent,
  position,
}: Request): Omit<KuboSettings, keyof ZoneSettings> {
  return { broadening: { unit: 'eV', value: broadening }, responses, spinCurrent, orbitalCurrent, position };
}
