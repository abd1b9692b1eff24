// Which of the files that a user drops, at once or one by one, make one model.
import { classifyFile } from '@hall/wannier';

interface Named {
  readonly name: string;
}

/** The kinds of files with a Hamiltonian. Those of the second list need nothing else. */
const [WANNIER90_KINDS, WHOLE_KINDS] = [['tb', 'hr', 'chk'], ['hall']];

/** Hidden files, such as macOS's, are left out. */
const classOf = ({ name }: Named) => (name.startsWith('.') ? undefined : classifyFile(name));

const kindOf = (file: Named): string => classOf(file)?.kind ?? '';

/** Empty for a DFT program's file, which goes with any seed. */
const seedOf = (file: Named) => classOf(file)?.seed;

const isWhole = (file: Named) => WHOLE_KINDS.includes(kindOf(file));

export const isUsed = (file: Named): boolean => kindOf(file) !== '';

export const isHamiltonian = (file: Named): boolean =>
  isWhole(file) || WANNIER90_KINDS.includes(kindOf(file));

export const seedsOf = (files: readonly Named[]): string[] => [
  ...new Set(files.flatMap((file) => seedOf(file) || [])),
];

/** The name of the .win file that Wannier90's files lack. WIEN2k's case_hr.datup has case.winup. */
export function missingWin(files: readonly Named[]): string | undefined {
  const main = files.find((file) => WANNIER90_KINDS.includes(kindOf(file)));
  if (!main || files.some((file) => kindOf(file) === 'win')) return undefined;
  const seed = seedOf(main)!;
  return main.name.startsWith(seed) ? `${seed}.win` : seed.replace(/\.(up|dn)$/, '.win$1');
}

export interface ModelFiles<File> {
  readonly listed: readonly File[];
  /** Those of an earlier Hamiltonian of the same seed. Only the user knows if they belong to this one too. */
  readonly undecided: readonly File[];
}

/** `removed` are the files of an earlier model that cannot belong to this one. */
export function withAdded<File extends Named>(
  { listed, undecided }: ModelFiles<File>,
  added: readonly File[],
): ModelFiles<File> & { readonly removed: readonly File[]; readonly isNewModel: boolean } {
  // A packed file takes the place of a plain one too.
  const replaces = (old: File) => (file: File) =>
    file.name === old.name || (seedOf(old) && seedOf(file) === seedOf(old) && kindOf(file) === kindOf(old));
  const [kept, waiting] = [listed, undecided].map((files) =>
    files.filter((old) => !added.some(replaces(old))),
  );
  const seeds = seedsOf(listed);
  const isNewSeed = seeds.length > 0 && seedsOf(added).some((seed) => !seeds.includes(seed));
  if (!isNewSeed && !(added.some(isHamiltonian) && listed.some(isHamiltonian)))
    return { listed: [...kept, ...added], undecided: waiting, removed: [], isNewModel: false };
  // Many runs share one seed name, and the files of two could fit together and give a wrong model.
  const earlier = [...kept, ...waiting].filter(isUsed);
  const mayBelong = (old: File) =>
    !isNewSeed && ![old, ...added].some(isWhole) && ['', ...seedsOf(added)].includes(seedOf(old)!);
  return {
    listed: added,
    undecided: earlier.filter(mayBelong),
    removed: earlier.filter((old) => !mayBelong(old)),
    isNewModel: true,
  };
}
