import { InputError } from '@hall/core';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Failure } from '../failure.js';
import { checkNewFolder } from '../output/folder.js';
import { printable } from '../output/text.js';
import type { ServeFlags } from './command.js';
import { serveFiles } from './server.js';

/** The bundled page, which has no subfolders. */
const PAGE = fileURLToPath(new URL('../page', import.meta.url));

function exportPage(folder: string): void {
  if (folder === '') throw new InputError('the folder has no name', 'Give --export a new or empty folder.');
  checkNewFolder(folder, '--export');
  cpSync(PAGE, folder, { recursive: true, force: false });
  process.stdout.write(`The page is in ${printable(folder)}. Any web server can serve it, from any path.\n`);
}

export async function runServe(flags: ServeFlags): Promise<void> {
  if (!existsSync(join(PAGE, 'index.html')))
    throw new Failure('the page has not been built. Run "npm run build" in the repository.');
  if (flags.export !== undefined) return exportPage(flags.export);
  const files = new Map(readdirSync(PAGE).map((name) => [name, readFileSync(join(PAGE, name))]));
  const address = await serveFiles(files, flags.port);
  process.stdout.write(`Open ${address} in a browser on this machine. Ctrl+C stops the server.\n`);
}
