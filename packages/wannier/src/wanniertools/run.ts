// Which of a folder's inputs is meant, and where its Hamiltonian is.
import { baseName, InputError, type Source } from '@hall/core';
import { readLines, unpackedName } from '@hall/core/formats';
import type { ReadLimits } from '../memory.js';
import { isArchive, membersOf, memberSource } from './archive.js';
import { type Input, type Naming, namingOf, parseInput } from './input.js';

/** A Hamiltonian's file, or the archive that holds it as `member`. */
export interface Location {
  readonly file: Source;
  readonly member?: string;
}

export interface Run extends Location {
  readonly input: Input;
  readonly overlap?: Location;
  /** The inputs that went into `input`. */
  readonly inputFiles: readonly string[];
}

export const hamiltonianOf = ({ file, member }: Location, limits: ReadLimits): Source =>
  member === undefined ? file : memberSource(file, member, limits);

/** The name under which WannierTools reads its input. */
const isOwnName = (name: string): boolean => unpackedName(baseName(name)).toLowerCase() === 'wt.in';

const listed = (names: readonly string[]): string =>
  names.slice(0, 6).map(baseName).join(', ') + (names.length > 6 ? ', …' : '');

/** Finds Hamiltonians by name, and lists each archive once. */
class Locator {
  private readonly members = new Map<string, Promise<string[]>>();

  constructor(private readonly limits: ReadLimits) {}

  /** A plain file comes before a packed one, and an archive that is named after it before the others. */
  async find({ hrFile, hrPlace }: Naming, files: readonly Source[]): Promise<Location | undefined> {
    const wanted = baseName(hrFile);
    const file =
      files.find(({ name }) => baseName(name) === wanted) ??
      files.find(({ name }) => unpackedName(baseName(name)) === wanted);
    if (file) return { file };
    // On macOS and Windows, WannierTools finds a name in any case.
    const alike = files.filter(
      ({ name }) => unpackedName(baseName(name)).toLowerCase() === wanted.toLowerCase(),
    );
    const archives = files.filter(({ name }) => isArchive(name));
    const own = archives.filter(({ name }) => baseName(name).startsWith(`${wanted}.t`));
    const found: Location[] = [];
    for (const archive of own.length > 0 ? own : archives) {
      if (!this.members.has(archive.name)) this.members.set(archive.name, membersOf(archive, this.limits));
      for (const member of await this.members.get(archive.name)!)
        if (baseName(member) === wanted) found.push({ file: archive, member });
    }
    if (found.length === 0 && alike.length === 1) return { file: alike[0] };
    if (found.length <= 1) return found[0];
    const places = found.slice(0, 2).map(({ file, member }) => `${baseName(file.name)}/${member}`);
    throw new InputError(
      `${wanted} is both ${places.join(' and ')}`,
      'Unpack the one that you mean.',
      hrPlace,
    );
  }
}

/** All that decides the Hamiltonian and the velocity. */
function modelKey(input: Input): string {
  const { hrFile, sparse, spinors, spinOrder, lattice, atoms, projectors, centres, zeeman, cutoff } = input;
  const sites = projectors.map(({ atom }) => atoms[atom].position);
  const refused = [input.unsupported?.problem, Boolean(input.electricField)];
  const basis = [input.overlap?.hrFile, input.inHartree];
  return JSON.stringify(
    [hrFile, sparse, spinors, spinOrder, lattice, sites, centres, zeeman, cutoff, refused, basis],
    (_, value: unknown) => (typeof value === 'number' ? Math.round(1e5 * value) : value),
  );
}

/**
 * Inputs for several calculations on one model. Centres that one lists hold for all. A Fermi level or names of
 * orbitals on which they differ are dropped.
 */
function merged(inputs: readonly Input[], folder: string | undefined): Input {
  const first = inputs.find(({ centres }) => centres) ?? inputs[0];
  const rival = inputs.find(
    (input) => modelKey({ ...input, centres: input.centres ?? first.centres }) !== modelKey(first),
  );
  if (rival) {
    throw new InputError(
      `the inputs ${listed([first.file, rival.file])} describe different models, and none is called wt.in`,
      `Give only the one that you mean, of ${listed(inputs.map(({ file }) => file))}.`,
      { file: folder },
    );
  }
  const namesOf = ({ projectors }: Input): string => projectors.map(({ name }) => name.toLowerCase()).join();
  const renamed = inputs.find((input) => namesOf(input) !== namesOf(first));
  const levels = new Set(inputs.flatMap(({ fermiEnergy }) => fermiEnergy ?? []));
  return {
    ...first,
    fermiEnergy: levels.size === 1 ? [...levels][0] : undefined,
    rivalLevels: levels.size > 1 ? [...levels] : undefined,
    path: inputs.find(({ path }) => path)?.path,
    projectorDoubt: renamed && `${baseName(first.file)} and ${baseName(renamed.file)} name other orbitals`,
  };
}

export interface Search extends ReadLimits {
  /** The files among which an input's Hamiltonian may be. */
  filesFor(naming: Naming): readonly Source[] | Promise<readonly Source[]>;
  /** The same for its overlap matrix, where those are others. */
  filesForOverlap?: Search['filesFor'];
  /** Whether a particular Hamiltonian is asked for. Without an input for it, there is then no run. */
  readonly isNamed?: boolean;
  readonly folder?: string;
}

async function findOverlap(input: Input, locator: Locator, search: Search): Promise<Location | undefined> {
  const { overlap, unsupported } = input;
  if (!overlap || unsupported) return undefined;
  const location = await locator.find(overlap, await (search.filesForOverlap ?? search.filesFor)(overlap));
  if (location) return location;
  throw new InputError(
    `the overlap matrix ${overlap.hrFile} is missing`,
    'Supply that file, or the .tar.gz archive that holds it.',
    overlap.hrPlace,
  );
}

/** wt.in, if it is there. Otherwise all inputs, or all for the named Hamiltonian, must describe one model. */
export async function chooseRun(sources: readonly Source[], search: Search): Promise<Run | undefined> {
  const locator = new Locator(search);
  const runs: Run[] = [];
  const lacking: Input[] = [];
  const own =
    sources.find(({ name }) => baseName(name) === 'wt.in') ?? sources.find(({ name }) => isOwnName(name));
  for (const source of own ? [own, ...sources.filter((other) => other !== own)] : sources) {
    const lines = await readLines(source, search);
    const naming = namingOf(lines);
    const location = await locator.find(naming, await search.filesFor(naming));
    // A fault in the input of another Hamiltonian does not concern this one.
    if (!location && search.isNamed) continue;
    const input = parseInput(lines);
    if (location) runs.push({ ...location, input, inputFiles: [input.file] });
    else lacking.push(input);
    if (source === own) break;
  }
  if (runs.length > 0) {
    const inputs = [...runs.map(({ input }) => input), ...lacking];
    const input = merged(inputs, search.folder);
    const overlap = await findOverlap(input, locator, search);
    return { ...runs[0], input, overlap, inputFiles: inputs.map(({ file }) => file) };
  }
  if (lacking.length === 0) return undefined;
  const [{ unsupported, hrFile, hrPlace }] = lacking;
  throw (
    unsupported ??
    new InputError(
      `the Hamiltonian ${hrFile} is missing`,
      'Supply that file, or the .tar.gz archive that holds it. Some folders have a script that writes it.',
      hrPlace,
    )
  );
}
