// The engine's failures to get memory, as a message that names the cure.
import { InputError } from './errors.js';

const OF_WASM =
  /WebAssembly.*(allocate|out of memory|unable to grow|maximum memory size|larger than the upper)/i;
const OF_OTHERS = /Array buffer allocation failed|ERR_WORKER_(INIT_FAILED|OUT_OF_MEMORY)|ENOMEM/;

/** Any other error comes back as it is. */
export function explainedMemory(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof InputError) return error;
  const text = `${(error as { code?: string }).code} ${error.message}`;
  if (OF_WASM.test(text))
    return new InputError(
      'WebAssembly cannot get the memory that it needs',
      'If virtual memory is limited (ulimit -v), raise the limit. A script can also be started with ' +
        '"node --disable-wasm-trap-handler --wasm-max-mem-pages=16384", so that a memory reserves 1 GB and not 10.',
    );
  if (OF_OTHERS.test(text))
    return new InputError(
      'there is not enough memory',
      'Use fewer threads or a smaller problem, or raise the limit on memory (see ulimit -v).',
    );
  return error;
}

/** Goes round whatever starts a WebAssembly library. */
export async function withMemory<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw explainedMemory(error);
  }
}
