// A folder may hold both an input of WannierTools and the Wannier90 run that made its Hamiltonian. The run tells more.
import { type BlochModel, InputError, type Source } from '@hall/core';
import { baseName, info, readLines } from '@hall/core/internal';
import { unlessRefused } from '../assemble/provenance.js';
import { classify, type FileKind } from '../files/kinds.js';
import { refusalOf } from './added-terms.js';
import { chooseRun } from './run.js';

/** Whether the files of some seed give the lattice and the centres with no help from WannierTools' input. */
export async function holdWannier90Model(sources: readonly Source[]): Promise<boolean> {
  const files = sources.map((source) => ({ source, ...classify(baseName(source.name)) }));
  const find = (seed: string | undefined, kind: FileKind): Source | undefined =>
    files.find((file) => file.seed === seed && file.kind === kind)?.source;
  for (const { kind, seed } of files) {
    if (kind === 'tb' || (kind === 'chk' && find(seed, 'eig'))) return true;
    const win = kind === 'hr' && find(seed, 'win');
    const lines = (win && (await unlessRefused(readLines(win)))) || [];
    const has = (block: string): boolean =>
      lines.some(({ text }) => new RegExp(`^\\s*begin[\\s:=_]*${block}`, 'i').test(text));
    if (has('unit_cell_cart') && (has('projections') || find(seed, 'centres') || find(seed, 'r')))
      return true;
  }
  return false;
}

/** The model of the Wannier90 `files`, with the Fermi level of an input for the same Hamiltonian if it has none. */
export async function withInputBeside(
  model: BlochModel,
  files: readonly Source[],
  inputs: readonly Source[],
): Promise<BlochModel> {
  const run = await unlessRefused(chooseRun(inputs, { filesFor: () => files, isNamed: true }));
  if (!run) return model;
  const { input } = run;
  if (input.zeeman ?? refusalOf(input)) {
    throw new InputError(
      "this input changes the Hamiltonian, and Wannier90's files beside it do not",
      'Give either this file or the .win file, whichever you mean.',
      { file: input.file },
    );
  }
  const lends = model.fermiEnergy === undefined && input.fermiEnergy !== undefined;
  const name = baseName(input.file);
  const message = `${lends ? `The Fermi level is that of ${name}. All else` : 'The model'} comes from Wannier90's files; ${name} by itself gives WannierTools' model.`;
  return {
    ...model,
    ...(lends && { fermiEnergy: input.fermiEnergy }),
    notes: [...model.notes, info('wanniertools-beside', message)],
  };
}
