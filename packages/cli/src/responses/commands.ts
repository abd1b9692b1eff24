// The commands that sum over the zone.
import {
  CONDUCTIVITY_OPTIONS,
  DENSITY_OPTIONS,
  FERMI_LEVEL_OPTIONS,
  OPTICAL_OPTIONS,
  THERMOELECTRIC_OPTIONS,
  TRANSPORT_OPTIONS,
  ZONE_OPTIONS,
} from '@hall/kubo';
import type { Command } from 'commander';
import { z } from 'zod';
import { csvOption, jsonOption, quietOption, withMachineFlags, withOutputFlags } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { withLongRunFlags } from '../long-runs/flags.js';
import { withModelFlags } from '../model-flags.js';
import { addFlags } from '../schema-flags.js';

/** The flags of a response, whose schema has those of the zone too. */
export const withResponseFlags = (command: Command, schema: z.ZodObject): Command =>
  addFlags(
    addFlags(command, 'Zone', ZONE_OPTIONS.omit('sheet' in schema.shape ? {} : { sheet: true })),
    'Calculation',
    schema,
  );

export function withScanOutput(
  command: Command,
  withFolder: (command: Command) => Command = withLongRunFlags,
): Command {
  return withOutputFlags(withMachineFlags(withFolder(command))).option(
    '--components <list>',
    'the columns of a scan and the curves of a plot, as in xy,z_xy; or all, for whole tensors',
    parse.names,
  );
}

const scanCommand = (command: Command, schema: z.ZodObject): Command =>
  withScanOutput(withResponseFlags(withModelFlags(command), schema));

export const conductivity = (command: Command): Command =>
  scanCommand(command, CONDUCTIVITY_OPTIONS).action(async (path, flags) =>
    (await import('./conductivity.js')).runConductivity(path, flags),
  );

export const thermoelectric = (command: Command): Command =>
  scanCommand(command, THERMOELECTRIC_OPTIONS).action(async (path, flags) =>
    (await import('./scans.js')).runThermoelectric(path, flags),
  );

export const transport = (command: Command): Command =>
  scanCommand(command, TRANSPORT_OPTIONS).action(async (path, flags) =>
    (await import('./scans.js')).runTransport(path, flags),
  );

export const optical = (command: Command): Command =>
  scanCommand(command, OPTICAL_OPTIONS).action(async (path, flags) =>
    (await import('./scans.js')).runOptical(path, flags),
  );

export function dos(command: Command): Command {
  const fermi = DENSITY_OPTIONS.shape.fermi.describe(
    "the energies (default: 10 eV around the model's Fermi level)",
  );
  return scanCommand(command, DENSITY_OPTIONS.extend({ fermi })).action(async (path, flags) =>
    (await import('./scans.js')).runDensity(path, flags),
  );
}

export const fermi = (command: Command): Command =>
  withMachineFlags(withLongRunFlags(withResponseFlags(withModelFlags(command), FERMI_LEVEL_OPTIONS)))
    .optionsGroup('Output:')
    .addOption(jsonOption())
    .addOption(csvOption())
    .addOption(quietOption())
    .action(async (path, flags) => (await import('./fermi-level.js')).runFermiLevel(path, flags));
