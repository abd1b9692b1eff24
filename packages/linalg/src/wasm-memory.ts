// The memory of one workspace, with the kernels that are bound to it.
import { addressLimit } from '#address-limit';
import { bindKernels, type Kernels } from './kernels/library.js';

const PAGE_BYTES = 65536;

/** WebAssembly addresses 4 GiB. */
export const WASM_MEMORY_BYTES = 2 ** 32;

const pagesOf = (bytes: number) => Math.ceil(bytes / PAGE_BYTES);

export interface WasmMemory {
  readonly kernels: Kernels;
  readonly buffer: ArrayBufferLike;
  /** Empties the views of `buffer`. */
  growTo(bytes: number): void;
}

const instantiate = (module: WebAssembly.Module, memory: WebAssembly.Memory) =>
  new WebAssembly.Instance(module, { hall: { memory } }).exports;

/** Reserves addresses for all that it could ever hold. */
function growingInPlace(module: WebAssembly.Module): WasmMemory {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const exports = instantiate(module, memory);
  return {
    kernels: bindKernels((name) => exports[name]),
    get buffer() {
      return memory.buffer;
    },
    growTo: (bytes) => void memory.grow(pagesOf(bytes - memory.buffer.byteLength)),
  };
}

/** Reserves little more than it holds, and moves when that is full. Its kernels cost one more call. */
function growingByCopy(module: WebAssembly.Module): WasmMemory {
  let maximum = 64;
  let memory = new WebAssembly.Memory({ initial: 1, maximum });
  let exports = instantiate(module, memory);
  return {
    kernels: bindKernels(
      (name) =>
        (...parameters: number[]) =>
          (exports[name] as (...parameters: number[]) => void)(...parameters),
    ),
    get buffer() {
      return memory.buffer;
    },
    growTo(bytes) {
      const pages = pagesOf(bytes);
      if (pages <= maximum) return void memory.grow(pages - pagesOf(memory.buffer.byteLength));
      const old = memory;
      const room = Math.min(Math.ceil(1.5 * pages), pagesOf(WASM_MEMORY_BYTES));
      memory = new WebAssembly.Memory({ initial: pages, maximum: room });
      maximum = room;
      exports = instantiate(module, memory);
      new Uint8Array(memory.buffer).set(new Uint8Array(old.buffer));
      // Empties the views of the old memory, so that blocks take new ones.
      old.grow(0);
    },
  };
}

/** Under a limit on virtual memory, a few memories that grow in place would take all of it. */
export const createWasmMemory = (module: WebAssembly.Module): WasmMemory =>
  addressLimit() === Infinity ? growingInPlace(module) : growingByCopy(module);
