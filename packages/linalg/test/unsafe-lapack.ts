import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { hasProgram } from '../../../tools/testing/index.js';

/** Builds a libopenblas.so.0 with a fault of `unsafe-lapack.c`, in a new folder below `parent`. */
export function unsafeLapack({ skip }, parent: string, fault: string) {
  skip(!hasProgram('cc'), 'there is no C compiler');
  const real = execFileSync('cc', ['-print-file-name=libopenblas.so.0'], { encoding: 'utf8' }).trim();
  skip(!real.startsWith('/'), 'OpenBLAS is not installed');
  const folder = join(parent, fault);
  mkdirSync(folder);
  const file = join(folder, 'libopenblas.so.0');
  const source = join(import.meta.dirname, 'unsafe-lapack.c');
  execFileSync('cc', ['-shared', '-fPIC', `-DREAL="${real}"`, `-D${fault}`, source, '-o', file, '-ldl']);
  return { folder, file };
}
