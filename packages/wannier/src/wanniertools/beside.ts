// A folder may hold both an input of WannierTools and the Wannier90 run that made its Hamiltonian. The run tells more.
import { baseName, type BlochModel, info, InputError, type Source, warning } from '@hall/core';
import { readLines } from '@hall/core/formats';
import { unlessRefused } from '../assemble/provenance.js';
import { classify, type FileKind } from '../files/kinds.js';
import { refusalOf } from './added-terms.js';
import { chooseRun, type Run } from './run.js';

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

interface Readers {
  wannier90(): Promise<BlochModel>;
  wannierTools(run: Run): Promise<BlochModel>;
}

/**
 * The model of the Wannier90 `files`, with the Fermi level of an input for the same Hamiltonian if it has none.
 * Where those files are refused, it is the model of that input.
 */
export async function modelBesideInputs(
  files: readonly Source[],
  inputs: readonly Source[],
  read: Readers,
): Promise<BlochModel> {
  const run = await unlessRefused(chooseRun(inputs, { filesFor: () => files, isNamed: true }));
  if (!run) return read.wannier90();
  const { input } = run;
  if (input.zeeman ?? refusalOf(input)) {
    throw new InputError(
      "this input changes the Hamiltonian, and Wannier90's files beside it do not",
      'Give either this file or the .win file, whichever you mean.',
      { file: input.file },
    );
  }
  let model: BlochModel;
  try {
    model = await read.wannier90();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const other = await unlessRefused(read.wannierTools(run));
    if (!other) throw error;
    const fault = files.reduce(
      (text, { name }) => text.replaceAll(name, () => baseName(name)),
      `${error.file ?? 'an option'}: ${error.problem}`,
    );
    const message = `Wannier90's files were passed over, as they are refused (${fault}).`;
    return { ...other, notes: [...other.notes, warning('wannier90-not-used', message)] };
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
