// Worker threads, and how many of them fit under a limit on virtual memory.
import { freeAddresses } from '@hall/core/node';
import { RemoteWorker } from '../workers.js';
import { CODE_RANGE, startThread } from './start-thread.js';

/** What a thread reserves beside its data: its code, its stack and heap, an arena of malloc and OpenBLAS's buffer. */
const THREAD_ADDRESSES = (CODE_RANGE + 48 + 64 + 128) * 2 ** 20;

/** A WebAssembly memory that grows is copied into a larger one. */
const WASM_COPIES = 3;

/** How many threads with `perThread` bytes of data each can be started beside `shared` bytes. It may be 0. */
export function threadsWithAddresses(shared = 0, perThread = 0, backend = 'native'): number {
  const each = THREAD_ADDRESSES + perThread * (backend === 'wasm' ? WASM_COPIES : 1);
  // The main thread goes on allocating, and V8 aborts if it cannot.
  return Math.max(0, Math.floor((freeAddresses() - shared - THREAD_ADDRESSES) / each));
}

/** Starts a thread whose module calls `serve(parentPort, …)`. If it dies, its calls reject. */
export function startWorker<Methods>(module: URL): RemoteWorker<Methods> {
  const thread = startThread(module);
  const worker = new RemoteWorker<Methods>(
    (message) => thread.postMessage(message),
    () => thread.terminate(),
  );
  thread.on('message', worker.receive).on('error', worker.fail);
  thread.on('exit', () => worker.fail(new Error('a worker thread has died')));
  return worker;
}
