// @hall/metals is large, so the command does not depend on it.
import { InputError } from '@hall/core';
import type { ReadyMetal } from '@hall/metals';

/** Undefined where it is not installed. */
export const metalsPackage = (): Promise<typeof import('@hall/metals/node') | undefined> =>
  import('@hall/metals/node').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ERR_MODULE_NOT_FOUND') return undefined;
    throw error;
  });

export async function metalNamed(name: string): Promise<ReadyMetal> {
  const metals = await metalsPackage();
  if (metals) return metals.readyMetal(name);
  throw new InputError(
    '--metal needs the package @hall/metals, which is not installed',
    'Run "npm install @hall/metals" where hall is installed, with -g if hall is global.',
  );
}
