import { given, InputError, norm, type Structure, type Vec3 } from '@hall/core';
import { optionsFor } from '@hall/core/options';
import {
  BASIS_OPTIONS,
  CANDIDATE_OPTIONS,
  type CandidateOptions,
  candidateOrders,
  CLUSTER_OPTIONS,
  clusterMultipoles,
  decomposeOrder,
  multipoleBasis,
} from '@hall/multipole';
import type { StructureOptions } from '@hall/symmetry';
import { readStructure } from '@hall/symmetry/node';
import { checkOutputs, deliver, type OutputFlags, type Report } from '../output/deliver.js';
import { writeNewFolder } from '../output/folder.js';
import { refuseFlags } from '../refuse-flags.js';
import { basisReport } from './basis-report.js';
import { candidatesReport, type NumberedCandidates } from './candidates-report.js';
import { decompositionReport } from './decomposition-report.js';
import { exportedFiles, formatsOf, TABLE_FLAGS, type TableFlags } from './export.js';

interface Flags extends StructureOptions, CandidateOptions, OutputFlags, TableFlags {
  readonly centre?: Vec3;
  readonly radius?: number;
  readonly rank?: number;
  readonly candidates?: boolean;
  readonly basis?: boolean;
  readonly select?: number[] | 'all';
  readonly export?: string;
  readonly format?: string[];
}

const CRYSTAL = ['magnetic', 'tolerance', 'momentTolerance'] as const;
const CLUSTER = ['centre', 'radius', 'rank'] as const;
const CHOICE = ['moment', 'select', 'export', 'format', ...TABLE_FLAGS] as const;

async function decomposition(structure: Structure, flags: Flags): Promise<Report> {
  refuseFlags(flags, [...CHOICE, 'smallestCell'], 'without --candidates');
  if (!flags.centre) refuseFlags(flags, CLUSTER, 'without --centre');
  const realCluster =
    flags.centre && (await clusterMultipoles(structure, optionsFor(CLUSTER_OPTIONS, flags)));
  const result = await decomposeOrder(structure, given(flags, CRYSTAL));
  const notes = new Map([...result.notes, ...(realCluster?.notes ?? [])].map((note) => [note.message, note]));
  const toroidal = flags.toroidal !== false;
  const settings = { ...result.settings, toroidal, ...given(flags, CLUSTER) };
  const document = { ...result, realCluster, settings, notes: [...notes.values()] };
  return decompositionReport(structure, document, toroidal);
}

async function candidates(structure: Structure, flags: Flags): Promise<Report> {
  if (flags.export === undefined) refuseFlags(flags, ['format', ...TABLE_FLAGS], 'without --export');
  const { formats, notes: onFormats } = formatsOf(structure, flags.format);
  if (!formats.includes('pw')) refuseFlags(flags, TABLE_FLAGS, 'without the format pw');
  if (flags.pseudoDir === undefined) refuseFlags(flags, TABLE_FLAGS, 'without --pseudo-dir');
  const result = await candidateOrders(structure, optionsFor(CANDIDATE_OPTIONS, flags));
  const { select = 'all' } = flags;
  const count = result.candidates.length;
  if (select !== 'all' && select.some((number) => number > count))
    throw new InputError(`there are only ${count} candidates`, 'Give --select numbers from their table.');
  const document: NumberedCandidates = {
    ...result,
    candidates: result.candidates
      .map((one, index) => ({ number: index + 1, ...one }))
      .filter(({ number }) => select === 'all' || select.includes(number)),
  };
  if (flags.export === undefined) return candidatesReport(document);
  const { files, notes } = await exportedFiles(document, formats, flags);
  writeNewFolder(flags.export, '--export', files);
  return candidatesReport({ ...document, notes: [...document.notes, ...onFormats, ...notes] }, flags.export);
}

export async function runMultipole(path: string, flags: Flags): Promise<void> {
  checkOutputs(flags);
  const structure = await readStructure(path, flags);
  const isMagnetic = structure.moments?.some((moment) => norm(moment) > 0);
  if (isMagnetic && !flags.candidates && !flags.basis && !flags.k)
    return deliver(await decomposition(structure, flags), flags);
  refuseFlags(flags, CLUSTER, isMagnetic ? 'with candidates or a basis' : 'for a structure without moments');
  if (!flags.basis) return deliver(await candidates(structure, flags), flags);
  refuseFlags(flags, CHOICE, 'with --basis');
  await deliver(basisReport(await multipoleBasis(structure, optionsFor(BASIS_OPTIONS, flags))), flags);
}
