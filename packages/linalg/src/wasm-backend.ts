import { explainedMemory, InputError } from '@hall/core';
import type { Backend } from './backend.js';
import { kernelBinder } from './codegen/kernel-set.js';
import { createWasmMemory, WASM_LANES, WASM_MEMORY_BYTES } from './wasm-memory.js';
import { Block, paddedBytes, type TableReader, type Workspace } from './workspace.js';

/** Kernels see only their own memory: a table up to this size is copied in once, a larger one streamed. */
const RESIDENT_TABLE_BYTES = 2 ** 25;

const STREAM_BYTES = 2 ** 18;

function explaining<Result>(allocate: () => Result): Result {
  try {
    return allocate();
  } catch (error) {
    throw explainedMemory(error);
  }
}

class WasmWorkspace implements Workspace {
  readonly lanes = WASM_LANES;
  private readonly memory = explaining(createWasmMemory);
  readonly kernels = kernelBinder((set) => this.memory.link(set));
  private used = 0;

  allocate(length: number): Block {
    const address = this.used;
    const end = address + paddedBytes(length);
    if (end > WASM_MEMORY_BYTES) {
      throw new InputError(
        'the matrices need more than the 4 GiB that WebAssembly can address',
        'Use the native back end, which needs a C compiler.',
      );
    }
    if (end > this.memory.buffer.byteLength) explaining(() => this.memory.growTo(end));
    this.used = end;
    return new Block(address, length, this.memory, address);
  }

  attach(table: Float64Array, pieceLength: number): TableReader {
    const pieces = table.length / pieceLength;
    if (table.byteLength <= RESIDENT_TABLE_BYTES) {
      const copy = this.allocate(table.length);
      copy.reals.set(table);
      return (visit) => visit(copy.address, 0, pieces);
    }
    const run = Math.ceil(STREAM_BYTES / (8 * pieceLength));
    const window = this.allocate(run * pieceLength);
    return (visit) => {
      for (let first = 0; first < pieces; first += run) {
        const count = Math.min(run, pieces - first);
        window.reals.set(table.subarray(first * pieceLength, (first + count) * pieceLength));
        visit(window.address, first, count);
      }
    };
  }
}

/** The WebAssembly SIMD kernels, which run anywhere. They are generated on first use. */
export const wasmBackend: Backend = {
  info: { name: 'wasm', lanes: WASM_LANES },
  createWorkspace: () => new WasmWorkspace(),
};
