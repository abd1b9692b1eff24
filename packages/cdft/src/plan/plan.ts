// From a crystal and its pseudopotentials to a run. The settings are written as an input of pw.x and read back, so
// that the input is the one that is solved.
import {
  baseName,
  elementOf,
  given,
  InputError,
  norm,
  type Quantity,
  RYDBERG,
  type Structure,
  type Vec3,
  vec3,
} from '@hall/core';
import { isCount, isVec3, scaled } from '@hall/core/math';
import { option, parseOptions } from '@hall/core/options';
import { encodePwInput, usualKMesh } from '@hall/symmetry/structures';
import { z } from 'zod';
import { DFT_CONTROL } from '../control.js';
import { parseDftInput } from '../input/pw.js';
import { checkValue } from '../setup/check-system.js';
import { chooseFunctional } from '../setup/functional.js';
import { checkSpinOrbit, isRelativistic } from '../setup/spin-orbit.js';
import type { DftSystem, Smearing, SpinKind } from '../types.js';
import { elementsOf } from './crystal.js';
import { testedCutoff } from './cutoff-test.js';
import type { Cutoff, ElementPotentials } from './potentials.js';

export const DFT_PLAN_OPTIONS = DFT_CONTROL.extend({
  spinOrbit: option.flag(
    'include spin-orbit coupling (default: if the pseudopotentials are fully relativistic)',
    'either',
  ),
  partialSpinOrbit: option.flag(
    'let heavy elements with scalar-relativistic pseudopotentials go without spin-orbit coupling',
  ),
  startingMoment: option.number('the size that the largest moment starts with (default: at least 4)', {
    above: 0,
    unit: 'μB',
  }),
  cutoff: option
    .number("the cutoff of the plane waves (default: the table's hint, the file's, or by a test)", {
      min: RYDBERG,
      unit: 'eV',
    })
    .meta({ expected: 'an energy of 1 Ry or more' }),
  kMesh: option.mesh('the k-mesh of the self-consistent run (default: steps of 0.18/Å at most)'),
  smearing: option.number('the width of the cold smearing (default: 0.02 Ry)', {
    above: 0,
    max: 3,
    unit: 'eV',
  }),
  mixing: option.number('the share of the new density (default: 0.7, or 0.4 with moments)', {
    above: 0,
    max: 1,
  }),
  scfTolerance: option.number('the error of the energy for each atom (default: 1e-7, or 1e-9 in hall dft)', {
    above: 0,
    unit: 'eV',
  }),
  onCutoffTest: option.any<(element: string) => void>(
    'called before the cutoff of an element is found by a test, which takes seconds',
  ),
});

export type DftPlanOptions = z.input<typeof DFT_PLAN_OPTIONS>;

export interface DftChoices {
  readonly lattice: Quantity<Structure['lattice']>;
  readonly atoms: Structure['atoms'];
  readonly spin: SpinKind;
  readonly spinOrbit: boolean;
  /** The name of each element's file. */
  readonly pseudopotentials: Readonly<Record<string, string>>;
  /** `element` is the one that needs it. */
  readonly cutoff: Quantity<number> & { readonly source: Cutoff['source']; readonly element?: string };
  readonly kMesh: Vec3;
  readonly smearing: Smearing;
}

export interface DftPlan {
  /** That of `files`, but that its species are the elements. */
  readonly system: DftSystem;
  readonly choices: DftChoices;
  /** By name: `pw.in` and the pseudopotentials, which pw.x runs in one folder. */
  readonly files: Readonly<Record<string, string>>;
}

/** In μB. */
const AMPLE_MOMENT = 4;

/** Whether the run has spin-orbit coupling. It refuses potentials that do not fit that, or each other. */
export function checkPotentials(
  potentials: ElementPotentials,
  options: Pick<DftPlanOptions, 'spinOrbit' | 'partialSpinOrbit'> = {},
): boolean {
  const pseudos = Object.values(potentials).map(({ pseudo }) => pseudo);
  const { spinOrbit = pseudos.some(isRelativistic) } = options;
  if (spinOrbit && !pseudos.some(isRelativistic))
    throw new InputError(
      `spin-orbit coupling is asked for, but the pseudopotential of ${Object.keys(potentials)[0]} is scalar-relativistic`,
      "Take fully relativistic files, such as PseudoDojo's table NC FR.",
      { file: pseudos[0].file },
    );
  if (spinOrbit) checkSpinOrbit(pseudos, options.partialSpinOrbit, []);
  chooseFunctional(undefined, pseudos, []);
  return spinOrbit;
}

async function cutoffOf(
  potentials: ElementPotentials,
  options: DftPlanOptions,
): Promise<DftChoices['cutoff']> {
  if (options.cutoff !== undefined) return { unit: 'eV', value: options.cutoff, source: 'given' };
  const needs: DftChoices['cutoff'][] = [];
  for (const [element, { pseudo, cutoff }] of Object.entries(potentials)) {
    if (!cutoff) options.onCutoffTest?.(element);
    const need = cutoff ?? {
      value: await testedCutoff(pseudo, given(options, ['runner', 'signal'])),
      source: 'test',
    };
    needs.push({ unit: 'eV', ...need, element });
  }
  return needs.reduce((most, need) => (need.value > most.value ? need : most));
}

function kMeshOf(crystal: Structure, wanted?: number | Vec3): Vec3 {
  const usual = usualKMesh(crystal);
  const mesh =
    typeof wanted === 'number' ? vec3((axis) => (usual[axis] > 1 ? wanted : 1)) : (wanted ?? usual);
  checkValue(
    'the k-mesh',
    mesh,
    (counts) => isVec3(counts) && counts.every(isCount),
    'Give one positive whole number, or three.',
  );
  return mesh;
}

/**
 * Pulay's mixing finds any stationary point, and from too small a moment that is the nonmagnetic one. From above it
 * comes down to the magnetic one. No atom gets more than half of its valence polarised by this.
 */
function startingMoments(
  { atoms, moments }: Structure,
  potentials: ElementPotentials,
  wanted?: number,
): Structure['moments'] {
  if (!moments?.some(norm)) return moments;
  const sizes = moments.map(norm);
  const largest = Math.max(...sizes);
  const room = Math.min(
    ...atoms.map(({ species }, atom) => potentials[species].pseudo.valence / (2 * sizes[atom])),
  );
  const factor =
    wanted === undefined ? Math.max(1, Math.min(AMPLE_MOMENT / largest, room)) : wanted / largest;
  return moments.map((moment) => scaled(moment, factor));
}

/** The crystal is taken as it is; `dftCrystal` gives the usual one of a structure. */
export async function planDft(
  crystal: Structure,
  available: ElementPotentials,
  options: DftPlanOptions = {},
): Promise<DftPlan> {
  parseOptions(DFT_PLAN_OPTIONS, options);
  const elements = elementsOf(crystal);
  const missing = elements.find((element) => !available[element]);
  if (missing)
    throw new InputError(`there is no pseudopotential for ${missing}`, 'Give one for each element.');
  const byElement = <Value>(of: (element: string) => Value) =>
    Object.fromEntries(elements.map((element) => [element, of(element)]));
  const potentials = byElement((element) => available[element]);
  const spinOrbit = checkPotentials(potentials, options);
  const kMesh = kMeshOf(crystal, options.kMesh);
  const cutoff = await cutoffOf(potentials, options);
  const named = crystal.atoms.map(({ species, position }) => ({ species: elementOf(species)!, position }));
  const { text, notes } = encodePwInput(
    {
      ...crystal,
      atoms: named,
      moments: startingMoments({ ...crystal, atoms: named }, potentials, options.startingMoment),
    },
    {
      ...given(options, ['smearing', 'mixing', 'scfTolerance']),
      ...{ spinOrbit, kMesh, cutoff: cutoff.value },
      valences: byElement((element) => potentials[element].pseudo.valence),
    },
  );
  const files = Object.fromEntries(elements.map((element) => [`${element}.upf`, potentials[element].text]));
  const sourceOf = (name: string, content: string) => ({ name, bytes: new TextEncoder().encode(content) });
  const read = await parseDftInput(sourceOf(crystal.name ?? 'pw.in', text), (name) =>
    sourceOf(name, files[name]),
  );
  const atoms = read.atoms.map(({ position }, atom) => ({ species: named[atom].species, position }));
  const system: DftSystem = {
    ...read,
    name: crystal.name,
    atoms,
    pseudopotentials: byElement((element) => potentials[element].pseudo),
    masses: byElement((element) => read.masses![element]),
    ...given(options, ['partialSpinOrbit']),
    notes: [...(crystal.notes ?? []), ...notes],
  };
  return {
    system,
    choices: {
      lattice: { unit: 'Å', value: system.lattice },
      ...{ atoms, spin: system.spin!, spinOrbit, cutoff, kMesh, smearing: system.smearing! },
      pseudopotentials: byElement((element) => baseName(potentials[element].pseudo.file)),
    },
    files: { 'pw.in': text, ...files },
  };
}
