// A system from an input of pw.x.
import {
  baseName,
  info,
  InputError,
  type Note,
  type Place,
  RYDBERG,
  type Source,
  type Vec3,
  vec3,
  withoutUndefined,
} from '@hall/core';
import {
  type Namelist,
  parsePwInput,
  pwCrystal,
  quoted,
  readLines,
  requireCard,
  requireNamelist,
} from '@hall/core/formats';
import { checkOverlap } from '@hall/symmetry/structures';
import type { Pseudopotential } from '../pseudo/types.js';
import { parseUpf } from '../pseudo/upf.js';
import { checkSystem } from '../setup/check-system.js';
import { functionalNamed } from '../setup/functional.js';
import type { DftSystem, Smearing } from '../types.js';
import { pwKPoints } from './k-points.js';
import { checkKeywords } from './keywords.js';
import { pwMagnetism } from './magnetism.js';

/** Finds a pseudopotential by the name in the input. `folder` is its pseudo_dir, and `place` the line that names it. */
export type PseudopotentialFinder = (
  name: string,
  context: { readonly folder?: string; readonly place: Place },
) => Source | Promise<Source>;

const SMEARING_NAMES: [Smearing['kind'], string[]][] = [
  ['gaussian', ['gaussian', 'gauss']],
  ['methfessel-paxton', ['methfessel-paxton', 'm-p', 'mp']],
  ['marzari-vanderbilt', ['marzari-vanderbilt', 'cold', 'm-v', 'mv']],
  ['fermi-dirac', ['fermi-dirac', 'f-d', 'fd']],
];

const inEv = (value: number | undefined): number | undefined => value && value * RYDBERG;

function smearingOf(system: Namelist, notes: Note[]): Smearing | undefined {
  const [occupations, name] = [
    system.string('occupations') ?? 'fixed',
    system.string('smearing') ?? 'gaussian',
  ].map((text) => text.trim().toLowerCase());
  const width = system.number('degauss');
  if (occupations === 'fixed') {
    if (width) notes.push(info('degauss-unused', "degauss has no effect without occupations = 'smearing'."));
    return undefined;
  }
  if (occupations !== 'smearing')
    throw new InputError(
      `occupations = ${quoted(occupations)} is not supported`,
      "Use 'smearing' or 'fixed'.",
      system.get('occupations'),
    );
  const [kind] = SMEARING_NAMES.find(([, names]) => names.includes(name)) ?? [];
  if (!kind)
    throw new InputError(
      `there is no smearing ${quoted(name)}`,
      'Use gaussian, mp, mv or fd.',
      system.get('smearing'),
    );
  if (!width || width < 0)
    throw new InputError(
      'smearing needs a width',
      'Give a positive degauss, in Ry.',
      system.get('degauss') ?? system.get('occupations'),
    );
  return { kind, width: width * RYDBERG };
}

function gridOf(system: Namelist): Vec3 | undefined {
  const counts = vec3((axis) => system.number(`nr${axis + 1}`) ?? 0);
  return counts.some(Boolean) ? counts : undefined;
}

/** A keyword that would change the physics and that hall lacks is refused by name. */
export async function parseDftInput(source: Source, find: PseudopotentialFinder): Promise<DftSystem> {
  const input = parsePwInput(await readLines(source));
  const system = requireNamelist(input, 'system');
  checkKeywords(input);
  const [control, electrons] = ['control', 'electrons'].map((name) => input.namelists.get(name));
  const { lattice, alat, species, atoms: listed } = pwCrystal(input);
  const atoms = listed.map((atom) => ({ species: species[atom.species].label, position: atom.position }));
  checkOverlap(lattice, atoms, (index) => requireCard(input, 'ATOMIC_POSITIONS', atoms.length).rows[index]);
  const notes: Note[] = [];
  const functional = system.string('input_dft');
  const settings = {
    cutoff: system.requiredNumber('ecutwfc') * RYDBERG,
    densityCutoff: inEv(system.number('ecutrho')) || undefined,
    grid: gridOf(system),
    kPoints: pwKPoints(input, lattice, alat),
    spinOrbit: system.logical('lspinorb'),
    functional:
      functional && functional !== 'none' ? functionalNamed(functional, system.get('input_dft')) : undefined,
    smearing: smearingOf(system, notes),
    bands: system.number('nbnd') || undefined,
    charge: system.number('tot_charge'),
    symmetry: system.logical('nosym') ? ('none' as const) : undefined,
    tolerance: inEv(electrons?.number('conv_thr')),
    maxIterations: electrons?.number('electron_maxstep'),
    mixing: electrons?.number('mixing_beta'),
  };
  if (control?.logical('tstress')) notes.push(info('no-stress', 'hall does not compute the stress.'));

  const files = new Map<string, Pseudopotential>();
  const { rows } = requireCard(input, 'ATOMIC_SPECIES', species.length);
  for (const [index, { label, pseudopotential: name }] of species.entries()) {
    if (species.findIndex((kind) => kind.label === label) < index)
      throw new InputError(
        `the species ${quoted(label)} comes twice`,
        'Give each a label of its own.',
        rows[index],
      );
    if (!files.has(name))
      files.set(
        name,
        await parseUpf(
          await find(name, { folder: control?.string('pseudo_dir')?.trim(), place: rows[index] }),
        ),
      );
  }
  const pseudos = species.map(({ pseudopotential }) => files.get(pseudopotential)!);
  const result: DftSystem = withoutUndefined({
    name: control?.string('title')?.trim() || control?.string('prefix')?.trim() || baseName(source.name),
    lattice,
    atoms,
    pseudopotentials: Object.fromEntries(species.map(({ label }, index) => [label, pseudos[index]])),
    masses: Object.fromEntries(species.map(({ label, mass }) => [label, mass])),
    ...pwMagnetism(
      system,
      pseudos,
      listed.map((atom) => atom.species),
      notes,
    ),
    ...settings,
    notes,
  });
  try {
    checkSystem(result);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const keyword = /\((\w+)\)/.exec(error.message)?.[1] ?? '';
    const entry = system.get(keyword) ?? electrons?.get(keyword);
    throw new InputError(
      entry ? `${keyword} is ${entry.text}` : error.problem,
      error.remedy,
      entry ?? { file: source.name },
    );
  }
  return result;
}
