import init from '@spglib/moyo-wasm';

/** In a browser, moyo fetches its WebAssembly from beside its own script. */
export async function startMoyo(): Promise<void> {
  await init();
}
