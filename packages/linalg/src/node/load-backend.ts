import { InputError } from '@hall/core';
import { isCount } from '@hall/core/math';
import { availableCores } from '@hall/core/node';
import { threadsWithAddresses } from '@hall/runs/node';
import { isMainThread } from 'node:worker_threads';
import type { Backend, BackendInfo } from '../backend.js';
import { emitC } from '../codegen/emit-c.js';
import { definedSets, kernelBinder, stageKernels } from '../codegen/kernel-set.js';
import { wasmBackend } from '../wasm-backend.js';
import { nativeCompiler } from './compiler.js';
import { koffi } from './koffi.js';
import { LAPACK_LIBRARIES, openLapack } from './lapack.js';
import { type NativeLibrary, NativeWorkspace } from './native-workspace.js';
import { selfTest } from './self-test.js';
import { isSafeOnThreads, TOGETHER_SOURCE } from './thread-test.js';

/** `auto` and `native` both fall back to wasm, and say why in `info.fallbackReason`. */
export type BackendChoice = 'auto' | 'wasm' | 'native';

export interface BackendOptions {
  /** A LAPACK library to use, or false for none. By default `HALL_LAPACK`, else the system's if it has one. */
  readonly lapack?: string | false;
  /** Narrows the native vectors to those of a CPU with SSE2 (2) or AVX2 (4). */
  readonly maxLanes?: number;
  /**
   * That will use the back end at once. A LAPACK library that is not safe on so many is left out. By default the
   * cores of the process, or one where `lapack` names the library.
   */
  readonly threads?: number;
}

const SUPPORT_SOURCE = `typedef long long word;
word hall_address(double *array) { return (word)array; }
${TOGETHER_SOURCE}`;

function loadLibrary(maxLanes?: number): NativeLibrary {
  const { target, load } = nativeCompiler(maxLanes);
  const open = (source: string) => load(source, (path) => koffi().load(path));
  const kernels = kernelBinder((set) => {
    const programs = stageKernels(set, target);
    const library = open(emitC(programs, target.lanes));
    return (name) => {
      const { registers, parameterCount } = programs.find((program) => program.name === name)!;
      const types = registers.slice(0, parameterCount).map((type) => (type === 'int' ? 'int64' : 'double'));
      return library.func(`hall_${name}`, 'void', types);
    };
  });
  const support = open(SUPPORT_SOURCE);
  const address = support.func('hall_address', 'int64', ['double *']);
  const together = support.func('hall_together', 'int64', ['int64 *', 'int64']);
  return { lanes: target.lanes, kernels, addressOf: (array) => Number(address(array)), together };
}

/** Throws where the library is wrong on one thread, and gives the reason where it is unfit for `threads`. */
function withLapack(library: NativeLibrary, name: string, threads: number): Backend | string {
  const lapack = openLapack(name);
  if (threads > lapack.mostThreads) return `${name} was not built for ${threads} threads`;
  const backend: Backend = {
    info: { name: 'native', lanes: library.lanes, lapack: name },
    createWorkspace: () => new NativeWorkspace(library, lapack.bind),
  };
  selfTest(backend, 67);
  return threads === 1 || isSafeOnThreads(library, lapack, threads)
    ? backend
    : `${name} gave wrong results on ${threads} threads`;
}

function loadNative(options: BackendOptions): Backend {
  const { lapack = process.env.HALL_LAPACK || undefined, maxLanes } = options;
  const { threads = options.lapack ? 1 : availableCores() } = options;
  const library = loadLibrary(maxLanes);
  const backend: Backend = {
    info: { name: 'native', lanes: library.lanes },
    createWorkspace: () => new NativeWorkspace(library),
  };
  selfTest(backend, 7);
  if (lapack === false || lapack === 'none') return backend;
  // OpenBLAS waits for ever for a buffer that it cannot reserve. No runner starts more threads than this, and its
  // workers are counted already.
  const room = isMainThread ? threadsWithAddresses() : 1;
  let lapackRefusal: string | undefined;
  if (room === 0)
    return { ...backend, info: { ...backend.info, lapackRefusal: 'virtual memory is short (ulimit -v)' } };
  for (const name of lapack ? [lapack] : LAPACK_LIBRARIES) {
    try {
      const found = withLapack(library, name, Math.min(threads, room));
      if (typeof found !== 'string') return found;
      lapackRefusal = found;
    } catch (error) {
      if (!lapack) continue;
      throw new InputError(
        `the LAPACK library "${name}" cannot be used (${(error as Error).message})`,
        'Set HALL_LAPACK to a working library, or to "none".',
      );
    }
  }
  return lapackRefusal ? { ...backend, info: { ...backend.info, lapackRefusal } } : backend;
}

const loaded = new Map<string, Backend>();

/** The kernels for this machine. Native ones are compiled on first use, which takes a few seconds. */
export function loadBackend(choice: BackendChoice = 'auto', options: BackendOptions = {}): Backend {
  if (choice === 'wasm') return wasmBackend;
  if (choice !== 'auto' && choice !== 'native') {
    throw new InputError(`there is no back end "${choice}"`, 'Choose auto, wasm or native.');
  }
  if (![undefined, 2, 4, 8].includes(options.maxLanes)) {
    throw new InputError(`vectors cannot have ${options.maxLanes} lanes`, 'Choose 2, 4 or 8.');
  }
  if (options.threads !== undefined && !isCount(options.threads))
    throw new InputError(`${options.threads} is not a number of threads`, 'Give a positive whole number.');
  const key = JSON.stringify([options.lapack, options.maxLanes, options.threads]);
  let backend = loaded.get(key);
  try {
    backend ??= loadNative(options);
    if (backend.info.name === 'native') for (const set of definedSets) backend.createWorkspace().kernels(set);
  } catch (error) {
    if (error instanceof InputError) throw error;
    backend = { ...wasmBackend, info: { ...wasmBackend.info, fallbackReason: (error as Error).message } };
  }
  loaded.set(key, backend);
  return backend;
}

/** For a worker thread: the back end that the main thread has chosen and tested. */
export function sameBackend({ name, lanes, lapack }: BackendInfo): Backend {
  const backend = loadBackend(name, { maxLanes: lanes, lapack: lapack ?? false });
  if (backend.info.name === name) return backend;
  throw new Error(`a thread could not load the native kernels: ${backend.info.fallbackReason}`);
}
