import type { Vec3 } from '@hall/core';
import { STRUCTURE_OPTIONS, SYMMETRY_OPTIONS } from '@hall/symmetry';
import type { Command } from 'commander';
import { jsonOption } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { addFlags } from '../schema-flags.js';

const meshes = (text: string, earlier: (number | Vec3)[] = []) => [...earlier, parse.mesh(text)];
const shift = (text: string): Vec3 =>
  /^[01]([,\s]+[01]){0,2}$/.test(text.trim())
    ? parse.supercell(text)
    : parse.refuse('Give 0 or 1, once or for each axis.');

export const withMomentFlags = (command: Command, heading: string): Command =>
  addFlags(command, heading, STRUCTURE_OPTIONS, { magmom: { value: 'values' } });

export function withStructureFlags(command: Command): Command {
  command.argument(
    '<structure>',
    'a POSCAR or CONTCAR (with an INCAR beside it), or a CIF, mcif, .win file or pw.x input',
  );
  return addFlags(withMomentFlags(command, 'Structure'), 'Structure', SYMMETRY_OPTIONS);
}

export const symmetry = (command: Command): Command =>
  withStructureFlags(command)
    .optionsGroup('Mesh:')
    .option('--mesh <N|N,N,N>', 'count the irreducible points of a k-mesh; may be repeated', meshes)
    .option('--shift <S|S,S,S>', '1 moves the mesh by half a step along an axis (default: 0)', shift)
    .optionsGroup('Output:')
    .addOption(jsonOption('summary'))
    .option('--csv [file]', 'write the irreducible points to a .csv file, or print them instead')
    .option('--operations', 'list the magnetic operations in the summary')
    .action(async (path, flags) => (await import('./run.js')).runSymmetry(path, flags));
