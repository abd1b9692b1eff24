import { withMemory } from '@hall/core';
import { initSync } from '@spglib/moyo-wasm';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';

/** Node cannot fetch a file, so it reads the WebAssembly from the package. */
export async function startMoyo(): Promise<void> {
  const path = createRequire(import.meta.url).resolve('@spglib/moyo-wasm/moyo_wasm_bg.wasm');
  await withMemory(async () => initSync({ module: await readFile(path) }));
}
