// What the options ask of a particular model.
import { type BlochModel, InputError, ORTHOGONALISED, vec3, type Vec3 } from '@hall/core';
import type { ConductivityOptions, OrbitalCurrent, ResponseName, SpinCurrent } from './options.js';
import { sheetNormalAxis } from './sheet.js';
import type { KuboSettings, ZoneSettings } from './types.js';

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

function fermiLevels({ fermiEnergy }: BlochModel, { fermi, relative }: ConductivityOptions): number[] {
  const origin = fermi === undefined || relative ? fermiEnergy : 0;
  if (origin === undefined) {
    throw new InputError(
      'the model has no Fermi level',
      'Give an absolute one in eV (`fermi`), or set fermi_energy in the .win file.',
    );
  }
  const levels = [fermi ?? 0].flat();
  // Rounding makes 13.6937 − 0.1 print as 13.5937.
  return levels.map((level) => (origin === 0 ? level : Number((origin + level).toFixed(12))));
}

function chooseSpinCurrent(model: BlochModel, options: ConductivityOptions): SpinCurrent {
  const { spinCurrent = 'anticommutator' } = options;
  if (spinCurrent === 'anticommutator') return spinCurrent;
  if (!(model.spinProducts && model.spin && model.position)) {
    throw new InputError(
      "the model lacks the matrices for Qiao's spin current",
      'Name the .chk file, with the .eig, .mmn and .spn files beside it, and do not symmetrise it.',
    );
  }
  if (options.position === false || options.comparePosition) {
    throw new InputError(
      "Qiao's spin current includes the position",
      'Leave out `position: false` and `comparePosition`.',
    );
  }
  return spinCurrent;
}

function chooseOrbitalCurrent(model: BlochModel, options: ConductivityOptions): OrbitalCurrent {
  const { orbitalCurrent = 'wannier' } = options;
  if (orbitalCurrent === 'wannier') return orbitalCurrent;
  if (!model.completeCurrent)
    throw new InputError(
      'the model lacks the matrices for the complete orbital current',
      'Make it with hall run and `orbitalCurrent: complete`, and do not symmetrise it.',
    );
  if (options.position === false || options.comparePosition)
    throw new InputError(
      'the complete orbital current includes the position',
      'Leave out `position: false` and `comparePosition`.',
    );
  const { highestLevel = Infinity } = model.completeCurrent;
  if (fermiLevels(model, options).some((level) => level > highestLevel))
    throw new InputError(
      `this model's complete orbital current holds only up to ${highestLevel.toFixed(2)} eV`,
      'Give lower Fermi levels (`fermi`), or make the model with a higher frozen window.',
    );
  return orbitalCurrent;
}

/** A model that leaves spin out has no spin current, which is an answer too. */
export function availableResponses(model: BlochModel): ResponseName[] {
  return (['charge', 'spin', 'orbital'] as const).filter(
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
  `${notes.find(({ code }) => code === 'no-anomalous-position')?.message ?? 'Give the model a position matrix.'} \`position: false\` gives the value without it.`;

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
  for (const name of wanted) {
    if (available.includes(name)) continue;
    const reasons = model.notes.filter(
      ({ code, concerns }) => code.startsWith('no-') && concerns?.includes(name),
    );
    throw new InputError(
      `the model has no ${name} matrices`,
      reasons.map((note) => note.message).join(' ') ||
        `Give the orbitals' character (\`projections\`) or the matrices themselves (\`${name}Matrices\`).`,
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

export function resolveRequest(model: BlochModel, options: ConductivityOptions): Request {
  if (options.position !== false && isOrthogonalised(model)) {
    throw new InputError(
      'the response needs the position matrix of orbitals that overlap, which their Hamiltonian and overlap do not give',
      'Make Wannier functions from the run. Or give `position: false` to take each orthogonalised orbital as a point, with an unknown error.',
    );
  }
  const { temperature = 0, broadening = 0, degeneracy = 1e-4, comparePosition = false } = options;
  const { symmetryTolerance = SYMMETRY_TOLERANCE[model.exact ? 'exact' : 'computed'] } = options;
  const position = (options.position ?? true) && model.position !== undefined;
  if (comparePosition && !position) {
    throw new InputError(
      'there is no anomalous position to compare with',
      model.position
        ? 'Use either `comparePosition` or `position: false`.'
        : 'Give a model with a position matrix (_tb.dat or _r.dat).',
    );
  }
  if (model.dimensions === 2 && options.sheet === false) {
    throw new InputError('a two-dimensional model has no thickness', 'Leave out `sheet`.');
  }
  const normalAxis = options.sheet || model.dimensions === 2 ? sheetNormalAxis(model) : undefined;
  return {
    mesh: options.mesh === undefined ? undefined : chooseMesh(options.mesh, normalAxis),
    tolerance: options.tolerance ?? (options.mesh === undefined ? DEFAULT_TOLERANCE : undefined),
    symmetryTolerance: options.symmetry === false ? undefined : symmetryTolerance,
    tightensSymmetry: options.symmetryTolerance === undefined,
    fermi: fermiLevels(model, options),
    fermiError: options.fermiError ?? 0,
    temperature,
    broadening,
    // Exact degeneracies come out of the eigensolver split by rounding.
    degeneracy: Math.max(degeneracy, 1e-11),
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
