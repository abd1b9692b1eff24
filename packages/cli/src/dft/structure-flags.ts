// The flags that turn a structure file into a DFT run.
import { CRYSTAL_OPTIONS, type CrystalOptions, DFT_PLAN_OPTIONS, type DftPlanOptions } from '@hall/cdft';
import { RYDBERG } from '@hall/core';
import type { StructureOptions } from '@hall/symmetry';
import { type Command, InvalidArgumentError, Option } from 'commander';
import * as parse from '../flag-values.js';
import { addFlags, type Syntax } from '../schema-flags.js';
import { withMomentFlags } from '../symmetry/command.js';

/** Energies are in eV. */
export interface StructureFlags
  extends
    Omit<StructureOptions, 'signal'>,
    Omit<DftPlanOptions, 'runner' | 'signal' | 'onCutoffTest'>,
    Pick<CrystalOptions, 'cell' | 'momentTolerance'> {
  readonly pseudoDir?: string;
  readonly pseudo?: Record<string, string>;
  readonly nonmagnetic?: boolean;
  readonly positionTolerance?: number;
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

export const CUTOFF: Syntax = {
  ...{ value: 'Ry', parse: cutoff },
  help: "of the plane waves, also as 40Ha or 1000eV (default: the table's hint, the file's, or by a test)",
};

const IN_EV_OR_RY: Syntax = { value: 'eV|0.01Ry', parse: (text) => energy(text, 'ev') };

/** `usualCell` is the command's default. */
export function withStructureDftFlags(
  command: Command,
  usualCell: StructureFlags['cell'],
  hasSpinOrbit = true,
): Command {
  const heading = 'From a structure file';
  withPseudoFlag(withMomentFlags(command, heading)).addOption(
    new Option('--nonmagnetic', 'take the state without moments').conflicts([
      'magmom',
      'saxis',
      'constrain',
      'order',
    ]),
  );
  addFlags(command, heading, CRYSTAL_OPTIONS, {
    moments: false,
    cell: { help: `the primitive cell of the magnetic order, or the file's (default: ${usualCell})` },
    tolerance: {
      ...{ flag: '--position-tolerance', conflicts: ['idealize'] },
      help: 'move the atoms onto the symmetry that they have within this',
    },
  });
  return addFlags(command, heading, DFT_PLAN_OPTIONS, {
    ...(!hasSpinOrbit && { spinOrbit: false, partialSpinOrbit: false }),
    ...{ cutoff: CUTOFF, smearing: IN_EV_OR_RY, scfTolerance: IN_EV_OR_RY },
    startingMoment: { conflicts: ['nonmagnetic', 'order'] },
  })
    .optionsGroup('Output:')
    .option(
      '--save-input <folder>',
      "write a structure's input of pw.x, with its pseudopotentials, into a new folder",
    );
}
