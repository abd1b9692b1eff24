import { InputError, type Source } from '@hall/core';
import { unpackedName } from '@hall/core/formats';

/** How Wannier90 and hall end the name of each kind of file that a model is read from. */
export const SUFFIXES = {
  hall: '.hall',
  tb: '_tb.dat',
  hr: '_hr.dat',
  r: '_r.dat',
  wsvec: '_wsvec.dat',
  centres: '_centres.xyz',
  win: '.win',
  chk: '.chk',
  eig: '.eig',
  mmn: '.mmn',
  spn: '.spn',
  spin: '_hall_spin.dat',
  orbital: '_hall_orbital.dat',
  positionError: '_hall_position_error.dat',
} as const;

export type FileKind = keyof typeof SUFFIXES;
export type ModelFiles = Partial<Record<FileKind, Source>>;

export const CHECKPOINT_KINDS: readonly FileKind[] = ['chk', 'eig', 'mmn', 'spn'];

/**
 * The kind of a file by its name, packed or not, with or without the .fmt of a text twin, and the seed before the suffix.
 * WIEN2k appends the channel, so that case_hr.datup has the seed case.up.
 */
export function classify(name: string): { kind: FileKind; seed: string } | undefined {
  const [, whole, channel] = /^(.*?)(up|dn)?$/is.exec(unpackedName(name))!;
  const plain = whole.replace(/(?<=\.(chk|spn))\.fmt$/i, '');
  for (const [kind, suffix] of Object.entries(SUFFIXES) as [FileKind, string][]) {
    if (!plain.toLowerCase().endsWith(suffix)) continue;
    return { kind, seed: plain.slice(0, -suffix.length) + (channel ? `.${channel}` : '') };
  }
  return undefined;
}

export const isVaspStructure = (name: string): boolean =>
  /(^|[\\/])(POSCAR|CONTCAR)$/.test(unpackedName(name));

/** A tight-binding model's definition. */
export const isJsonFile = (name: string): boolean => /\.json$/i.test(unpackedName(name));

/** VASP's files, and the usual names of the inputs of pw.x and pw2wannier90.x. They tell about the spin and the lattice. */
export const isDftFile = (name: string): boolean =>
  /(^|[\\/])(INCAR|OUTCAR|POSCAR|CONTCAR)$|\.(in|pwi|scf|nscf|pw2wan)$/.test(unpackedName(name));

/** What `parseModel` takes a file for. The files of a DFT program have the seed '', and go with any. */
export function classifyFile(name: string): { kind: FileKind | 'dft' | 'json'; seed: string } | undefined {
  if (isJsonFile(name)) return { kind: 'json', seed: unpackedName(name).slice(0, -'.json'.length) };
  return isDftFile(name) ? { kind: 'dft', seed: '' } : classify(name);
}

export const KNOWN_NAMES = `A model's files end in ${Object.values(SUFFIXES).join(', ')}, with or without .gz, .xz or .bz2. A tight-binding model ends in .json, and WannierTools' input begins with &TB_FILE.`;

export function sortSources(sources: Iterable<Source>): ModelFiles {
  const files: ModelFiles = {};
  for (const source of sources) {
    const kind = classify(source.name)?.kind;
    const place = { file: source.name };
    if (!kind) throw new InputError('the name does not tell what the file holds', KNOWN_NAMES, place);
    if (files[kind]) {
      throw new InputError(
        `${files[kind].name} is also a ${SUFFIXES[kind]} file`,
        'Give one of them.',
        place,
      );
    }
    files[kind] = source;
  }
  return files;
}
