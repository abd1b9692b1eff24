// h5wasm, which is loaded on first use. Its file system is a private one, in memory.
import type { File } from 'h5wasm';
import { InputError } from '../errors.js';
import { withMemory } from '../out-of-memory.js';

/** What is used of Emscripten's module, beyond its declared types. */
interface Module {
  _guarded?: () => void;
  ccall(name: string, returns: null, types: string[], values: string[]): void;
  readonly FS: {
    readonly streams: readonly ({ readonly path: string } | null)[];
    readonly ErrnoError: new (code: number) => Error;
    close(stream: object): void;
    create(path: string): MemoryFile;
    unlink(path: string): void;
  };
}

interface MemoryFile {
  usedBytes: number;
  stream_ops: object;
}

export interface Mounted {
  /** Runs calls of the library, whose own messages tell a user nothing. A read of over `longest` bytes is damage. */
  use<Result>(call: (root: File) => Result, longest?: number): Result;
  close(): void;
}

/** An error is thrown from within C, which leaves its stack raised and a scratch file open. This restores both. */
function guarded<Result>(module: Module, file: string, call: () => Result): Result {
  let outcome: { result: Result } | { error: unknown } | undefined;
  module._guarded = () => {
    try {
      outcome = { result: call() };
    } catch (error) {
      outcome = { error };
    }
  };
  // ccall resets the stack after a call that took a string.
  module.ccall('guarded', null, ['string'], ['']);
  module._guarded = undefined;
  if ('result' in outcome!) return outcome.result;
  for (const stream of module.FS.streams) if (stream?.path.startsWith('/tmp/')) module.FS.close(stream);
  const { error } = outcome!;
  // A failure of the disk is no damage.
  if (error instanceof InputError || (error as { syscall?: string })?.syscall) throw error;
  throw new InputError('this HDF5 file is cut short or damaged', 'Copy or write the file again.', { file });
}

/** Emscripten's number for a failed read. */
const EIO = 29;

let mounts = 0;

export async function mount(data: RandomAccess): Promise<Mounted> {
  const h5wasm = await withMemory(() => import('h5wasm'));
  // Otherwise the library prints its errors, and hands back whatever its buffer held.
  (await withMemory(() => h5wasm.ready)).activate_throwing_error_handler();
  const module = h5wasm.Module as unknown as Module;
  const path = `/${mounts++}.h5`;
  const node = module.FS.create(path);
  let longestRead = Infinity;
  node.usedBytes = data.size;
  node.stream_ops = {
    ...node.stream_ops,
    read: (_: unknown, heap: Int8Array, offset: number, length: number, position: number) => {
      if (length > longestRead) throw new module.FS.ErrnoError(EIO);
      return data.read(new Uint8Array(heap.buffer, offset, length), position);
    },
  };
  let root: File | undefined;
  return {
    use(call, longest = Infinity) {
      longestRead = longest;
      return guarded(module, data.name, () => call((root ??= new h5wasm.File(path, 'r'))));
    },
    close() {
      guarded(module, data.name, () => root?.close());
      // After an error the library keeps the file open, which must not keep its bytes.
      for (const stream of module.FS.streams) if (stream?.path === path) module.FS.close(stream);
      module.FS.unlink(path);
    },
  };
}

/** Bytes that can be read in any order. */
export interface RandomAccess {
  readonly name: string;
  readonly size: number;
  /** Fills `target` from this position on, and says how many bytes there were. */
  read(target: Uint8Array, position: number): number;
}
