import { InputError, printable } from '@hall/core';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Failure } from '../failure.js';
import { metalsPackage } from '../metals.js';
import { checkNewFolder } from '../output/folder.js';
import { serveFiles } from './server.js';

/** The bundled page, which has no subfolders. */
const PAGE = fileURLToPath(new URL('../page', import.meta.url));

/** The page, and the models of @hall/metals with their list, which is empty if that is not installed. */
async function siteFiles(): Promise<Map<string, Uint8Array>> {
  const metals = (await metalsPackage())?.readyMetals() ?? [];
  const list = JSON.stringify(metals.map((metal) => ({ ...metal, file: `metal-${metal.name}.hall` })));
  return new Map([
    ...readdirSync(PAGE).map((name) => [name, readFileSync(join(PAGE, name))] as const),
    ...metals.map(({ name, file }) => [`metal-${name}.hall`, readFileSync(file)] as const),
    ['metals.json', Buffer.from(list)],
  ]);
}

async function exportPage(folder: string): Promise<void> {
  if (folder === '') throw new InputError('the folder has no name', 'Give --export a new or empty folder.');
  checkNewFolder(folder, '--export');
  mkdirSync(folder, { recursive: true });
  for (const [name, bytes] of await siteFiles()) writeFileSync(join(folder, name), bytes, { flag: 'wx' });
  process.stdout.write(`The page is in ${printable(folder)}. Any web server can serve it, from any path.\n`);
}

export async function runServe(flags: ServeFlags): Promise<void> {
  if (!existsSync(join(PAGE, 'index.html')))
    throw new Failure('the page has not been built. Run "npm run build" in the repository.');
  if (flags.export !== undefined) return exportPage(flags.export);
  const address = await serveFiles(await siteFiles(), flags.port);
  process.stdout.write(`Open ${address} in a browser on this machine. Ctrl+C stops the server.\n`);
}

export interface ServeFlags {
  readonly port: number;
  readonly export?: string;
}
