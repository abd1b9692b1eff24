// A limit on virtual memory (ulimit -v) counts the addresses that are reserved, and V8 reserves far more than it uses.
import type { ResourceLimits } from 'node:worker_threads';
import { procFile } from './proc.js';

/** For the compiled code of a thread, in MiB. V8 would reserve 512. */
const CODE_RANGE = 64;

/** What a thread reserves beside its data: its code, its stack and heap, an arena of malloc and OpenBLAS's buffer. */
const THREAD_ADDRESSES = (CODE_RANGE + 48 + 64 + 128) * 2 ** 20;

/** A WebAssembly memory that grows is copied into a larger one. */
const WASM_COPIES = 3;

let limit: number | undefined;

/** In bytes; infinite if there is none. Only Linux enforces one. */
export const addressLimit = (): number =>
  (limit ??= Number(/^Max address space +(\d+)/m.exec(procFile('self', 'limits'))?.[1] ?? Infinity));

/** The bytes that can still be reserved. */
export function freeAddresses(): number {
  if (addressLimit() === Infinity) return Infinity;
  return addressLimit() - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(procFile('self', 'status'))![1]);
}

/** How many threads with `perThread` bytes of data each can be started beside `shared` bytes. It may be 0. */
export function threadsWithAddresses(shared = 0, perThread = 0, backend = 'native'): number {
  const each = THREAD_ADDRESSES + perThread * (backend === 'wasm' ? WASM_COPIES : 1);
  // The main thread goes on allocating, and V8 aborts if it cannot.
  return Math.max(0, Math.floor((freeAddresses() - shared - THREAD_ADDRESSES) / each));
}

/** For every worker thread. */
export const threadLimits = (): ResourceLimits | undefined =>
  addressLimit() === Infinity ? undefined : { codeRangeSizeMb: CODE_RANGE };
