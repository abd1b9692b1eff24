// Which of the files that a user drops, at once or one by one, make one model.
import { classifyFile } from '@hall/wannier';

export interface Entry {
  readonly name: string;
  /** Whether it is an input of WannierTools, which only its content tells. */
  readonly isInput?: boolean;
  /** A folder, or a hidden file such as macOS makes. */
  readonly isIgnored?: boolean;
}

/** The kinds of files with a Hamiltonian. Those of the second list need nothing else. */
const WANNIER90_KINDS = ['tb', 'hr', 'chk'];
const WHOLE_KINDS = ['hall', 'json'];

const classOf = ({ name, isInput, isIgnored }: Entry) =>
  isIgnored ? undefined : isInput ? { kind: 'input', seed: '' } : classifyFile(name);

const kindOf = (entry: Entry): string => classOf(entry)?.kind ?? '';

/** Empty for a DFT program's file, which goes with any seed. */
const seedOf = (entry: Entry) => classOf(entry)?.seed;

const isWhole = (entry: Entry) => WHOLE_KINDS.includes(kindOf(entry));

const isMain = (entry: Entry) => isWhole(entry) || WANNIER90_KINDS.includes(kindOf(entry));

export const hasInput = (entries: readonly Entry[]): boolean => entries.some(({ isInput }) => isInput);

/** Those that the reader gets. An input of WannierTools may name a Hamiltonian of any name, or one in an archive. */
export const usedOf = <Own extends Entry>(entries: readonly Own[]): Own[] =>
  entries.filter((entry) => (hasInput(entries) ? !entry.isIgnored : kindOf(entry)));

/** The file after which the model is called. */
export const mainOf = (entries: readonly Entry[]): Entry | undefined =>
  entries.find(({ isInput }) => isInput) ?? entries.find(isMain);

export const seedsOf = (entries: readonly Entry[]): string[] => [
  ...new Set(entries.flatMap((entry) => seedOf(entry) || [])),
];

/** The name of the .win file that Wannier90's files lack. WIEN2k's case_hr.datup has case.winup. */
export function missingWin(entries: readonly Entry[]): string | undefined {
  const main = mainOf(entries);
  if (!main || main.isInput || isWhole(main) || entries.some((entry) => kindOf(entry) === 'win'))
    return undefined;
  const seed = seedOf(main)!;
  return main.name.startsWith(seed) ? `${seed}.win` : seed.replace(/\.(up|dn)$/, '.win$1');
}

/** Whether the earlier files belong with those that are added: surely, perhaps or not. */
function kinship(listed: readonly Entry[], added: readonly Entry[]): 'same' | 'unknown' | 'other' {
  if (!hasInput([...listed, ...added])) {
    const seeds = seedsOf(listed);
    if (seeds.length > 0 && seedsOf(added).some((seed) => !seeds.includes(seed))) return 'other';
    if (!added.some(isMain) || !listed.some(isMain)) return 'same';
    return [...listed, ...added].some(isWhole) ? 'other' : 'unknown';
  }
  const mayBeMain = (entry: Entry) => isMain(entry) || (!entry.isIgnored && !kindOf(entry));
  const standsAlone = (entries: readonly Entry[]) =>
    entries.some(isWhole) ||
    (entries.some(mayBeMain) && entries.some((entry) => ['input', 'win', 'tb'].includes(kindOf(entry))));
  if ((standsAlone(added) && mainOf(listed)) || (!hasInput(listed) && listed.some(isWhole))) return 'other';
  const clashes = (hasInput(listed) && hasInput(added)) || (listed.some(mayBeMain) && added.some(mayBeMain));
  return clashes ? 'unknown' : 'same';
}

export interface ModelFiles<Own> {
  readonly listed: readonly Own[];
  /** Those of an earlier model. Many runs share their names, so only the user knows if they belong to this one too. */
  readonly undecided: readonly Own[];
}

/** `removed` are the files of an earlier model that cannot belong to this one. */
export function withAdded<Own extends Entry>(
  { listed, undecided }: ModelFiles<Own>,
  added: readonly Own[],
): ModelFiles<Own> & { readonly removed: readonly Own[]; readonly isNewModel: boolean } {
  // A packed file takes the place of a plain one too, and an input that of any other.
  const replaces = (old: Own) => (entry: Own) =>
    entry.name === old.name ||
    ((seedOf(old) || old.isInput) && seedOf(entry) === seedOf(old) && kindOf(entry) === kindOf(old));
  const stays = (old: Own) => !added.some(replaces(old));
  const kin = kinship(listed, added);
  if (kin === 'same') {
    const all = [...listed.filter(stays), ...added];
    return { listed: all, undecided: undecided.filter(stays), removed: [], isNewModel: false };
  }
  const earlier = usedOf([...listed, ...undecided, ...added]).filter(
    (old) => !added.includes(old) && stays(old),
  );
  const [waiting, removed] = kin === 'unknown' ? [earlier, []] : [[], earlier];
  return { listed: added, undecided: waiting, removed, isNewModel: true };
}
