import type { Vec3 } from '@hall/core';
import { type Command, InvalidArgumentError } from 'commander';
import { jsonOption } from '../common-flags.js';
import * as parse from '../flag-values.js';

function triple(text: string): Vec3 {
  const [x, y, z, extra] = text
    .trim()
    .split(/[,\s]+/)
    .map(parse.number);
  if (z === undefined || extra !== undefined)
    throw new InvalidArgumentError('Give three numbers, as in 0,0,1.');
  return [x, y, z];
}

const meshes = (text: string, earlier: (number | Vec3)[] = []) => [...earlier, parse.mesh(text)];
const shift = (text: string): Vec3 => triple(/^[01]$/.test(text) ? `${text},${text},${text}` : text);

export const withMomentFlags = (command: Command): Command =>
  command
    .option(
      '--magmom <values>',
      'moments in μB as in VASP, such as "0 0 2 0 0 -2 6*0" (default: from the files)',
    )
    .option(
      '--saxis <x,y,z>',
      'the direction of collinear moments, or of the z axis of MAGMOM (default: from the INCAR)',
      triple,
    );

export function withStructureFlags(command: Command): Command {
  command
    .argument(
      '<structure>',
      'a POSCAR or CONTCAR (with an INCAR beside it), or a CIF, mcif, .win file or pw.x input',
    )
    .optionsGroup('Structure:');
  return withMomentFlags(command)
    .option('--tolerance <Å>', 'for positions (default: 0.005)', parse.number)
    .option('--moment-tolerance <μB>', 'for moments (default: 0.02, or less for small ones)', parse.number);
}

export function symmetryCommand(program: Command): void {
  withStructureFlags(program.command('symmetry'))
    .description('the magnetic group of a structure, and the Hall responses that it allows')
    .optionsGroup('Mesh:')
    .option('--mesh <N|N,N,N>', 'count the irreducible points of a k-mesh; may be repeated', meshes)
    .option('--shift <S|S,S,S>', '1 moves the mesh by half a step along an axis (default: 0)', shift)
    .optionsGroup('Output:')
    .addOption(jsonOption('summary'))
    .option('--csv [file]', 'write the irreducible points to a .csv file, or print them instead')
    .option('--operations', 'list the magnetic operations in the summary')
    .action(async (path, flags) => (await import('./run.js')).runSymmetry(path, flags));
}
