// The memory of one workspace, with the kernels that are bound to it.
import { addressLimit } from '#address-limit';
import { emitWasm } from './codegen/emit-wasm.js';
import { type KernelSet, stageKernels } from './codegen/kernel-set.js';

export const WASM_LANES = 2;

const PAGE_BYTES = 65536;

/** WebAssembly addresses 4 GiB. */
export const WASM_MEMORY_BYTES = 2 ** 32;

const pagesOf = (bytes: number) => Math.ceil(bytes / PAGE_BYTES);

export interface WasmMemory {
  readonly buffer: ArrayBufferLike;
  /** Looks up the functions of a set, which work on this memory. */
  link(set: KernelSet): (name: string) => unknown;
  /** Empties the views of `buffer`. */
  growTo(bytes: number): void;
}

const modules = new Map<KernelSet, WebAssembly.Module>();

function instantiate(set: KernelSet, memory: WebAssembly.Memory): WebAssembly.Exports {
  const target = { lanes: WASM_LANES, registers: 14, fuses: false } as const;
  if (!modules.has(set)) modules.set(set, new WebAssembly.Module(emitWasm(stageKernels(set, target))));
  return new WebAssembly.Instance(modules.get(set)!, { hall: { memory } }).exports;
}

/** Reserves addresses for all that it could ever hold. */
function growingInPlace(): WasmMemory {
  const memory = new WebAssembly.Memory({ initial: 1 });
  return {
    link(set) {
      const exports = instantiate(set, memory);
      return (name) => exports[name];
    },
    get buffer() {
      return memory.buffer;
    },
    growTo: (bytes) => void memory.grow(pagesOf(bytes - memory.buffer.byteLength)),
  };
}

/** Reserves little more than it holds, and moves when that is full. Its kernels cost one more call. */
function growingByCopy(): WasmMemory {
  let maximum = 64;
  let memory = new WebAssembly.Memory({ initial: 1, maximum });
  const linked = new Map<KernelSet, WebAssembly.Exports>();
  return {
    link(set) {
      linked.set(set, instantiate(set, memory));
      return (name) =>
        (...parameters: number[]) =>
          (linked.get(set)![name] as (...parameters: number[]) => void)(...parameters);
    },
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
      for (const set of linked.keys()) linked.set(set, instantiate(set, memory));
      new Uint8Array(memory.buffer).set(new Uint8Array(old.buffer));
      // Empties the views of the old memory, so that blocks take new ones.
      old.grow(0);
    },
  };
}

/** Under a limit on virtual memory, a few memories that grow in place would take all of it. */
export const createWasmMemory = (): WasmMemory =>
  addressLimit() === Infinity ? growingInPlace() : growingByCopy();
