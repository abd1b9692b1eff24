// A folder that keeps the finished work of one calculation, and in which its processes meet.
import { InputError } from '@hall/core';
import {
  declareRunFolder,
  explained,
  type RunRole,
  writeFileAtomically,
  writeFileOnce,
} from '@hall/core/node';
import { existsSync, readdirSync } from 'node:fs';
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { type SharedWork, Team } from './team.js';

/** Node's `mkdir` never returns from a relative path if the working folder has been removed. */
export async function makeFolder(path: string): Promise<void> {
  await mkdir(resolve(path), { recursive: true }).catch((error) => Promise.reject(explained(error, path)));
}

/** Unlike a test for one name, a listing sees at once what other clients of NFS have written. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (['ENOENT', 'ESTALE'].includes((error as NodeJS.ErrnoException).code!)) return [];
    throw error;
  }
}

/** A kind of run folder, which its index file marks. */
export interface FolderFormat {
  readonly index: string;
  /** The versions that can be read. The last is written. */
  readonly schemas: readonly string[];
  /** Knows the names that are the folder's own even without an index. */
  readonly isOwn?: (name: string) => boolean;
}

type Index<Fields> = Partial<Fields> & { readonly schema: string };

/** Every file is written whole or not at all. One that is damaged counts as absent, and is made again. */
export class RunFolder {
  readonly team: Team;

  constructor(
    readonly path: string,
    role?: RunRole,
  ) {
    this.team = new Team(path, role);
  }

  refusal(problem: string): InputError {
    return new InputError(problem, 'Give the same inputs as before, or a new folder (`runDir`).', {
      file: this.path,
    });
  }

  /**
   * Gives the index. A new or empty folder gets one with the `fresh` fields, from the first process that asks. One with
   * other files is refused and left alone.
   */
  async claim<Fields extends object>(format: FolderFormat, fresh: Fields): Promise<Index<Fields>> {
    declareRunFolder(this.path);
    const names = await mkdir(resolve(this.path), { recursive: true })
      .then(() => readdir(this.path))
      .catch(({ code }) => Promise.reject(this.refusal(`the folder cannot be made or read (${code})`)));
    if (!this.has(format.index)) {
      if (names.some((name) => !name.startsWith('.') && !format.isOwn?.(name)))
        throw this.refusal('the folder holds other files');
      const index = { schema: format.schemas.at(-1), ...fresh };
      await writeFileOnce(this.file(format.index), `${JSON.stringify(index)}\n`);
    }
    return this.index(format);
  }

  /** The index of a folder that exists. This changes nothing. */
  async index<Fields>({ index, schemas }: FolderFormat): Promise<Index<Fields>> {
    const found = await this.read<Index<Fields>>(index);
    if (found === undefined && this.has(index))
      throw new InputError(
        'the file is damaged or cannot be read',
        'Restore it, or remove it to compute it again.',
        { file: this.file(index) },
      );
    if (found && schemas.includes(found.schema)) return found;
    throw new InputError('this is no run folder of this version of hall', 'Give another folder (`runDir`).', {
      file: this.path,
    });
  }

  file(name: string): string {
    return join(this.path, name);
  }

  names(): string[] {
    return namesIn(this.path);
  }

  has(...names: string[]): boolean {
    return names.every((name) => existsSync(this.file(name)));
  }

  /** A JSON document, or undefined if it is missing or damaged. */
  read<Document>(name: string): Promise<Document | undefined> {
    return readFile(this.file(name), 'utf8')
      .then(JSON.parse)
      .catch(() => undefined);
  }

  write(name: string, document: unknown): Promise<void> {
    return writeFileAtomically(this.file(name), `${JSON.stringify(document)}\n`);
  }

  remove(name: string): Promise<void> {
    return rm(this.file(name), { force: true });
  }

  /**
   * Divides a list of items among the processes in turn. `make` writes the file that marks one as done.
   * A process that is alone does nothing here, and makes the items when it needs them.
   */
  async shareList(
    names: readonly string[],
    make: (index: number) => Promise<unknown>,
    control: Partial<Pick<SharedWork, 'seconds' | 'begin'>> & { readonly signal?: AbortSignal },
  ): Promise<void> {
    const { seconds = Infinity, begin = async () => false, signal } = control;
    const left = (): number[] => {
      const present = new Set(this.names());
      return [...names.keys()].filter((index) => !present.has(names[index]));
    };
    const round: SharedWork = {
      seconds,
      begin,
      isReady: () => left().length === 0,
      async work(share) {
        for (const index of left()) if (index % share.count === share.index) await make(index);
      },
      missing: async (count) => [...new Set(left().map((index) => index % count))].sort((a, b) => a - b),
    };
    await this.team.share(round.isReady() ? undefined : round, signal);
  }
}
