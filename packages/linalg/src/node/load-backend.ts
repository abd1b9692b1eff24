import { InputError } from '@hall/core';
import type { Backend } from '../backend.js';
import { bindKernels } from '../kernels/library.js';
import { wasmBackend } from '../wasm-backend.js';
import { compileKernels } from './compiler.js';
import { koffi } from './koffi.js';
import { LAPACK_LIBRARIES, openLapack } from './lapack.js';
import { NativeWorkspace, type NativeLibrary } from './native-workspace.js';
import { selfTest } from './self-test.js';

/** `auto` and `native` both fall back to wasm, and say why in `info.fallbackReason`. */
export type BackendChoice = 'auto' | 'wasm' | 'native';

export interface BackendOptions {
  /** A LAPACK library to use, or false for none. By default `HALL_LAPACK`, else the system's if it has one. */
  readonly lapack?: string | false;
  /** Narrows the native vectors to those of a CPU with SSE2 (2) or AVX2 (4). */
  readonly maxLanes?: number;
}

function loadLibrary(maxLanes?: number): NativeLibrary {
  const { library, programs, lanes } = compileKernels((path) => koffi().load(path), maxLanes);
  const kernels = bindKernels((name) => {
    const { registers, parameterCount } = programs.find((program) => program.name === name)!;
    const types = registers.slice(0, parameterCount).map((type) => (type === 'int' ? 'int64' : 'double'));
    return library.func(`hall_${name}`, 'void', types);
  });
  const address = library.func('hall_address', 'int64', ['double *']);
  return { lanes, kernels, addressOf: (array) => Number(address(array)) };
}

function withLapack(library: NativeLibrary, name: string): Backend {
  const lapack = openLapack(name);
  const backend: Backend = {
    info: { name: 'native', lanes: library.lanes, lapack: name },
    createWorkspace: () => new NativeWorkspace(library, lapack),
  };
  selfTest(backend, 67);
  return backend;
}

function loadNative({ lapack = process.env.HALL_LAPACK || undefined, maxLanes }: BackendOptions): Backend {
  const library = loadLibrary(maxLanes);
  const backend: Backend = {
    info: { name: 'native', lanes: library.lanes },
    createWorkspace: () => new NativeWorkspace(library),
  };
  selfTest(backend, 7);
  if (lapack === false || lapack === 'none') return backend;
  for (const name of lapack ? [lapack] : LAPACK_LIBRARIES) {
    try {
      return withLapack(library, name);
    } catch (error) {
      if (!lapack) continue;
      throw new InputError(
        `the LAPACK library "${name}" cannot be used (${(error as Error).message})`,
        'Set HALL_LAPACK to a working library, or to "none".',
      );
    }
  }
  return backend;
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
  const key = JSON.stringify([options.lapack, options.maxLanes]);
  let backend = loaded.get(key);
  try {
    backend ??= loadNative(options);
  } catch (error) {
    if (error instanceof InputError) throw error;
    backend = { ...wasmBackend, info: { ...wasmBackend.info, fallbackReason: (error as Error).message } };
  }
  loaded.set(key, backend);
  return backend;
}
