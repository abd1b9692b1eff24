// V8 checks the bounds of a WebAssembly memory by reserving 10 GB round it, which a limit on virtual memory forbids.
// Its slower checks can be chosen only when Node starts, so under a limit the command starts again.
import { addressLimit, freeAddresses } from '@hall/core/node';
import { createRequire } from 'node:module';

const PAGES = { flag: '--wasm-max-mem-pages', bytes: 2 ** 16, most: 2 ** 16 };

/** The part of the limit that one WebAssembly memory may hold. A library's reserves all that it may. */
const WASM_SHARE = 1 / 8;

/** What the smallest command needs beside Node and one such memory, in bytes. */
const LEAST_FREE = 400e6;

const F_SETFD = 2;

/** Replaces the process, so that its number, its signals and its exit status stay those that the caller knows. */
function restart(flags: readonly string[]): void {
  const libc = (createRequire(import.meta.url)('koffi') as typeof import('koffi')).load(null);
  // Node has marked the standard streams to be closed.
  for (const descriptor of [0, 1, 2]) libc.func('int fcntl(int, int, int)')(descriptor, F_SETFD, 0);
  // glibc would reserve 64 MB for each thread of V8.
  process.env.MALLOC_ARENA_MAX ??= '2';
  const words = [process.execPath, ...flags, ...process.execArgv, ...process.argv.slice(1), null];
  libc.func('int execv(const char *, const char **)')(process.execPath, words);
}

export function restartUnderAddressLimit(): void {
  const limit = addressLimit();
  if (limit === Infinity) return;
  const pages = Math.min(Math.floor((WASM_SHARE * limit) / PAGES.bytes), PAGES.most);
  if (!process.execArgv.some((flag) => flag.startsWith(PAGES.flag))) {
    try {
      restart(['--disable-wasm-trap-handler', `${PAGES.flag}=${pages}`]);
    } catch {
      // Without koffi, whatever needs WebAssembly says how to start Node.
    }
  }
  if (freeAddresses() >= LEAST_FREE + pages * PAGES.bytes) return;
  process.stderr.write(
    `error: virtual memory is limited to ${(limit / 1e9).toPrecision(2)} GB, too little for hall. ` +
      'Raise the limit to 2 GB or more (ulimit -v 2000000).\n',
  );
  process.exit(2);
}
