// The folder of a Hamiltonian, whatever the path by which it was named.
import { readdir, realpath } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { type ChannelFolder, channelStem } from '../files/channel-names.js';

/** Undefined unless the folder of `file`, or one that a link leads to, is named like a spin channel. */
export async function channelFolderOf(file: string): Promise<ChannelFolder | undefined> {
  const real = (path: string): Promise<string> => realpath(path).catch(() => resolve(path));
  const folders = [resolve(dirname(file)), await real(dirname(file)), dirname(await real(file))];
  let found: ChannelFolder | undefined;
  for (const folder of folders) {
    const name = basename(folder);
    const stem = channelStem(name);
    if (stem === undefined) continue;
    const beside = await readdir(dirname(folder)).catch(() => undefined);
    const isAlone = beside?.every((other) => other === name || channelStem(other) !== stem) ?? false;
    if (!isAlone || stem === '') return { name, mayBeChance: false };
    found = { name, mayBeChance: true };
  }
  return found;
}
