// The flags that turn a structure file into a DFT run.
import type { Vec3 } from '@hall/core';
import { RYDBERG } from '@hall/core/internal';
import { type Command, InvalidArgumentError, Option } from 'commander';
import * as parse from '../flag-values.js';
import { withMomentFlags } from '../symmetry/command.js';

/** Energies are in eV. */
export interface StructureFlags {
  readonly pseudoDir?: string;
  readonly pseudo?: Record<string, string>;
  readonly spinOrbit?: boolean;
  readonly magmom?: string;
  readonly saxis?: Vec3;
  readonly nonmagnetic?: boolean;
  readonly startingMoment?: number;
  readonly cell?: 'primitive' | 'given';
  readonly positionTolerance?: number;
  readonly momentTolerance?: number;
  readonly cutoff?: number;
  readonly kMesh?: number | Vec3;
  readonly smearing?: number;
  readonly mixing?: number;
  readonly scfTolerance?: number;
  readonly saveInput?: string;
}

/** Those that an input of pw.x has no use for. */
// prettier-ignore
export const STRUCTURE_FLAGS = ['pseudo', 'spinOrbit', 'magmom', 'saxis', 'nonmagnetic', 'cell', 'positionTolerance',
  'momentTolerance', 'startingMoment', 'cutoff', 'kMesh', 'smearing', 'mixing', 'scfTolerance', 'saveInput'] as const;

const IN_EV: Record<string, number> = { mev: 1e-3, ev: 1, ry: RYDBERG, ha: 2 * RYDBERG };

/** In Ry. A larger bare number was meant in eV. */
const HIGHEST_BARE_CUTOFF = 250;

function energy(text: string, usual: string): number {
  const [, value, unit = usual] = /^(.*?)\s*(mev|ev|ry|ha)?\s*$/is.exec(text)!;
  return parse.number(value) * IN_EV[unit.toLowerCase()];
}

function cutoff(text: string): number {
  const value = energy(text, 'ry');
  if (value <= HIGHEST_BARE_CUTOFF * RYDBERG || /[a-z]\s*$/i.test(text)) return value;
  throw new InvalidArgumentError(`A bare number is in Ry. Give the unit, as in ${text.trim()}eV.`);
}

function pseudo(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, element, file] = /^\s*([a-z]+)\s*=(.+)$/is.exec(text) ?? [];
  if (!file) throw new InvalidArgumentError('Give an element and its file, as in Pt=Pt_ONCV_PBE_FR-1.0.upf.');
  return { ...earlier, [element]: file };
}

export const STRUCTURE_ARGUMENT = 'a POSCAR, CIF or mcif, or an input of pw.x';

export const PSEUDO_DIR =
  "the table of a structure's pseudopotentials, or where to look first for an input's";

export const withPseudoFlag = (command: Command): Command =>
  command.option(
    '--pseudo <ELEMENT=FILE>',
    "an element's pseudopotential, where the folder has several; may be repeated",
    pseudo,
  );

export const withCutoffFlag = (command: Command): Command =>
  command.option(
    '--cutoff <Ry>',
    "of the plane waves, also as 40Ha or 1000eV (default: the table's hint, the file's, or by a test)",
    cutoff,
  );

/** `usualCell` is the command's default. */
export function withStructureDftFlags(
  command: Command,
  usualCell: StructureFlags['cell'],
  hasSpinOrbit = true,
): Command {
  withPseudoFlag(command.optionsGroup('From a structure file:'));
  if (hasSpinOrbit)
    command
      .option(
        '--spin-orbit',
        'include the coupling (default: if the pseudopotentials are fully relativistic)',
      )
      .option('--no-spin-orbit', 'leave it out');
  withMomentFlags(command)
    .addOption(
      new Option('--nonmagnetic', 'take the state without moments').conflicts([
        'magmom',
        'saxis',
        'constrain',
        'order',
      ]),
    )
    .addOption(
      new Option(
        '--cell <which>',
        `the primitive cell of the magnetic order, or the file's (default: ${usualCell})`,
      ).choices(['primitive', 'given']),
    )
    .addOption(
      new Option('--position-tolerance <Å>', 'move the atoms onto the symmetry that they have within this')
        .argParser(parse.number)
        .conflicts('idealize'),
    )
    .option('--moment-tolerance <μB>', 'the same for the moments', parse.number);
  command.addOption(
    new Option('--starting-moment <μB>', 'the size that the largest moment starts with (default: at least 4)')
      .argParser(parse.number)
      .conflicts(['nonmagnetic', 'order']),
  );
  return withCutoffFlag(command)
    .option('--k-mesh <N|N,N,N>', 'of the self-consistent run (default: steps of 0.18/Å at most)', parse.mesh)
    .option('--smearing <eV>', 'the width of the cold smearing, also as 0.01Ry (default: 0.02Ry)', (text) =>
      energy(text, 'ev'),
    )
    .option('--mixing <X>', 'the share of the new density (default: 0.7, or 0.4 with moments)', parse.number)
    .option(
      '--scf-tolerance <eV>',
      'the error of the energy for each atom (default: 1e-7, or 1e-9 in hall dft)',
      (text) => energy(text, 'ev'),
    )
    .optionsGroup('Output:')
    .option(
      '--save-input <folder>',
      "write a structure's input of pw.x, with its pseudopotentials, into a new folder",
    );
}
