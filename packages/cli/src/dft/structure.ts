// A DFT run from a structure file.
import {
  checkPotentials,
  type CrystalOptions,
  DFT_PLAN_OPTIONS,
  type DftChoices,
  dftCrystal,
  type DftPlan,
  type ElementPotentials,
  planDft,
} from '@hall/cdft';
import { readPseudoFolder } from '@hall/cdft/node';
import {
  fixed,
  given,
  InputError,
  norm,
  printable,
  reciprocalLattice,
  RYDBERG,
  type Structure,
  toCartesian,
  toReduced,
  type Vec3,
} from '@hall/core';
import { readLines } from '@hall/core/formats';
import { fileSource } from '@hall/core/node';
import { optionsFor } from '@hall/core/options';
import { leads } from '@hall/runs/node';
import { readStructure } from '@hall/symmetry/node';
import { statSync } from 'node:fs';
import { flagName } from '../option-names.js';
import { checkNewFolder, writeNewFolder } from '../output/folder.js';
import { refuseFlags } from '../refuse-flags.js';
import { runnerOf, type SystemFlags } from './runner.js';
import type { StructureFlags } from './structure-flags.js';

/** In eV for each atom. */
const FORCE_TOLERANCE = 1e-9;

/** What a command needs of a structure. */
export interface Purpose {
  /** The default. A study of pairs of spins keeps the file's. */
  readonly cell?: CrystalOptions['cell'];
  /** Forces need the atoms where they are, and a tight tolerance. Otherwise they get the group of `hall symmetry`. */
  readonly withoutForces?: boolean;
  readonly moments?: CrystalOptions['moments'];
  /** For a command that has no flag for it. */
  readonly spinOrbit?: boolean;
  /** The typed flags that count in a cell, or name its atoms or its axes. */
  readonly inCell?: readonly string[];
  /** Refuses potentials before any work. */
  check?(potentials: ElementPotentials, spinOrbit: boolean): void;
}

export interface PlannedStructure extends DftPlan {
  /** A wave vector that is reduced for the file's cell, in the cell of the run. */
  reduced(k: Vec3): Vec3;
}

/** By its content. A pipe can be read only once, and counts as an input of pw.x. */
export async function isStructureFile(path: string): Promise<boolean> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const lines = await readLines(fileSource(path));
  const has = (pattern: RegExp) => lines.some(({ text }) => pattern.test(text));
  // A POSCAR has its scale and its vectors below a title that may say anything, and a CIF may quote an input.
  const isPoscar = lines.length > 4 && lines.slice(1, 5).every(({ text }) => /^\s*[+-]?\.?\d/.test(text));
  return isPoscar || has(/^\s*(loop_|_cell[._])/i) || !has(/^\s*(&[a-z]|ATOMIC_SPECIES\b)/i);
}

export function potentialsOf(structure: Structure, flags: StructureFlags): Promise<ElementPotentials> {
  const folder = flags.pseudoDir ?? (process.env.ESPRESSO_PSEUDO || undefined);
  if (folder !== undefined)
    return readPseudoFolder(folder, structure, { files: flags.pseudo, spinOrbit: flags.spinOrbit });
  throw new InputError(
    'a structure file needs a folder of pseudopotentials',
    'Give --pseudo-dir. www.pseudo-dojo.org has a table for it: choose NC FR, PBE, standard and upf.',
    { file: structure.name },
  );
}

const ORIGINS: Record<DftChoices['cutoff']['source'], string> = {
  table: "the table's hint for",
  file: 'as suggested in the file of',
  test: 'from a test of the energy of',
  given: 'as given',
};

function choiceLines({ system, choices }: DftPlan, file: Structure, purpose: Purpose): string[] {
  const { lattice, atoms, moments = [] } = system;
  const { cutoff, kMesh, smearing, spin, spinOrbit, pseudopotentials } = choices;
  const countOf = (element: string) => atoms.filter(({ species }) => species === element).length;
  const formula = Object.keys(pseudopotentials).map(
    (element) => `${element}${countOf(element) > 1 ? countOf(element) : ''}`,
  );
  const cell =
    atoms.length < file.atoms.length
      ? `primitive, with ${atoms.length} of the file's ${file.atoms.length} atoms`
      : "the file's";
  const largest = Math.max(0, ...moments.map(norm));
  const start =
    largest > 0 ? `${spin}, starting from moments of up to ${fixed(largest, 2)} μB` : 'no starting moments';
  const inRydberg = (energy: number) => `${Number((energy / RYDBERG).toPrecision(4))} Ry`;
  return [
    `Cell: ${formula.join('')}, ${cell}; vectors of ${lattice.map((vector) => fixed(norm(vector), 4)).join(', ')} Å`,
    `Spin: ${purpose.moments === 'candidates' ? 'as in each candidate order' : start}, ${spinOrbit ? 'with' : 'without'} spin-orbit coupling`,
    `Pseudopotentials: ${Object.values(pseudopotentials).join(', ')}`,
    `Cutoff: ${inRydberg(cutoff.value)}, ${[ORIGINS[cutoff.source], cutoff.element ?? []].flat().join(' ')}`,
    `k-mesh: ${kMesh.join('×')}, with a cold smearing of ${inRydberg(smearing.width)}`,
  ];
}

export function tell({ quiet }: Pick<SystemFlags, 'quiet'>, ...lines: string[]): void {
  if (!quiet) process.stderr.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

export async function planStructure(
  path: string,
  typed: SystemFlags,
  purpose: Purpose,
): Promise<PlannedStructure> {
  const flags = { ...typed, ...given(purpose, ['spinOrbit']) };
  const saveInput = !flags.role || leads(flags.role) ? flags.saveInput : undefined;
  if (saveInput !== undefined) checkNewFolder(saveInput, '--save-input');
  if (purpose.moments === 'candidates') refuseFlags(flags, ['startingMoment'], 'with candidate orders');
  const isHeld = flags.constrain !== undefined;
  const file = await readStructure(path, given(flags, ['magmom', 'saxis']));
  const crystal = await dftCrystal(file, {
    // Targets list the atoms of the file.
    cell: flags.cell ?? (isHeld ? 'given' : (purpose.cell ?? 'given')),
    idealize:
      flags.idealize !== false &&
      flags.symmetry &&
      (purpose.withoutForces === true || flags.positionTolerance !== undefined),
    moments: flags.nonmagnetic ? 'none' : isHeld ? 'targets' : purpose.moments,
    tolerance: flags.positionTolerance,
    momentTolerance: flags.momentTolerance,
  });
  const [unclear] = [...(purpose.inCell ?? []), ...(Array.isArray(flags.kMesh) ? ['kMesh'] : [])];
  if (unclear && !flags.cell && crystal.atoms.length < file.atoms.length)
    throw new InputError(
      `${flagName(unclear)} may refer to the file's cell of ${file.atoms.length} atoms, or to the primitive one of ${crystal.atoms.length}`,
      'Say which: --cell given, or --cell primitive, which is faster.',
    );
  const potentials = await potentialsOf(crystal, flags);
  purpose.check?.(potentials, checkPotentials(potentials, flags));
  const plan = await planDft(crystal, potentials, {
    ...(!purpose.withoutForces && { scfTolerance: FORCE_TOLERANCE }),
    ...optionsFor(DFT_PLAN_OPTIONS, flags),
    runner: runnerOf({ ...flags, threads: 1 }),
    onCutoffTest: (element) => tell(flags, `Testing the cutoff of ${element}`),
  });
  tell(flags, ...choiceLines(plan, file, purpose));
  if (saveInput !== undefined) writeNewFolder(saveInput, '--save-input', plan.files);
  const reduced = (k: Vec3) =>
    crystal.atoms.length === file.atoms.length
      ? k
      : toReduced(toCartesian(k, reciprocalLattice(file.lattice)), reciprocalLattice(crystal.lattice));
  return { ...plan, reduced };
}
