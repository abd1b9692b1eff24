// The flags of the commands that make Wannier functions.
import type { EnergyWindow } from '@hall/wannier';
import { MESH_OPTIONS } from '@hall/workflows';
import type { Command } from 'commander';
import { parse as parsePath } from 'node:path';
import { PSEUDO_DIR, STRUCTURE_ARGUMENT, withStructureDftFlags } from '../dft/structure-flags.js';
import * as parse from '../flag-values.js';
import { type LongRunFlags, withLongRunFlags } from '../long-runs/flags.js';
import { PROJECTIONS } from '../model-flags.js';
import { addFlags } from '../schema-flags.js';

const window = (text: string): EnergyWindow => (text.includes(':') ? parse.window(text) : parse.number(text));

/** `ownsStates` if the command also computes them. */
export const withWannierFlags = (command: Command, ownsStates: boolean): Command =>
  addFlags(command, 'Wannier functions', MESH_OPTIONS, {
    ...(!ownsStates && { wannierMesh: false, bands: false }),
    orbitalCurrent: false,
    projections: PROJECTIONS,
    frozen: {
      value: 'TOP|BOTTOM:TOP|none',
      parse: (text) => (text === 'none' ? false : window(text)),
      help: 'that window, in eV from the Fermi level (default: up to 5)',
    },
    outer: { value: 'TOP|BOTTOM:TOP', parse: window, help: 'likewise (default: up to the highest band)' },
    sphereRadius: { flag: '--sphere', value: 'Å|Rbohr|LABEL=R,…', parse: parse.radii },
  });

export const withChainFlags = (command: Command, hasSpinOrbit: boolean): Command =>
  withStructureDftFlags(
    command
      .argument('<crystal>', STRUCTURE_ARGUMENT)
      .optionsGroup('Crystal:')
      .option('--pseudo-dir <folder>', PSEUDO_DIR),
    hasSpinOrbit ? 'primitive' : 'given',
    hasSpinOrbit,
  );

export const folderOf = (path: string, { runDir }: LongRunFlags): string =>
  runDir ?? `${parsePath(path).name}.run`;

export const withChainFolder = (command: Command): Command => withLongRunFlags(command, 'INPUT.run, here');
