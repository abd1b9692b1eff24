// Compiles C for this CPU and keeps each library in the user's cache.
import { keyOf } from '@hall/runs/node';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Target } from '../codegen/program.js';
import { cachePlace, fillOnce, store } from './cache.js';

const CPU_FLAG = process.arch === 'x64' ? '-march=native' : '-mcpu=native';
const FLAGS = [
  CPU_FLAG,
  '-O2',
  '-ffp-contract=fast',
  '-fno-math-errno',
  '-fno-strict-aliasing',
  '-fPIC',
  '-pthread',
  '-shared',
];

const compilerName = () => process.env.HALL_CC || 'cc';

function runCompiler(args: string[], input: string): string {
  const compiler = compilerName();
  try {
    return execFileSync(compiler, [...args, '-x', 'c', '-'], {
      input,
      encoding: 'utf8',
      stdio: 'pipe',
      timeout: 300_000,
    });
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    const detail =
      code === 'ENOENT' ? 'was not found' : `failed: ${(stderr?.trim() || message).split('\n')[0]}`;
    throw new Error(`the C compiler "${compiler}" ${detail}`, { cause: error });
  }
}

function chooseTarget(macros: string, maxLanes: number): Target {
  const has = (name: string) => macros.includes(`#define ${name} `);
  const lanes = Math.min(has('__AVX512F__') ? 8 : has('__AVX__') ? 4 : 2, maxLanes);
  const isArm = has('__aarch64__');
  return { lanes, registers: lanes === 8 || isArm ? 32 : 16, fuses: has('__FMA__') || isArm };
}

/** The model and the features that Linux lists for the first core. */
function cpuLines(): string[] {
  if (!existsSync('/proc/cpuinfo')) return [];
  const [first] = readFileSync('/proc/cpuinfo', 'utf8').split('\n\n');
  return first
    .split('\n')
    .filter((line) => /^(model|cpu family|flags|Features|CPU (implementer|part))\b/.test(line));
}

/**
 * The compiler's macros name its version and every feature of this CPU. They are kept too, so that a node
 * without a compiler can use the library that a node of its kind has built.
 */
function compilerMacros(): string {
  const cpu = cpuLines();
  const { path, isFilled } = cachePlace(`macros-${keyOf(compilerName(), cpu)}.h`);
  try {
    const macros = runCompiler([CPU_FLAG, '-dM', '-E'], '');
    if (path && cpu.length > 0 && !(isFilled && readFileSync(path, 'utf8') === macros)) store(path, macros);
    return macros;
  } catch (error) {
    if (isFilled) return readFileSync(path!, 'utf8');
    throw error;
  }
}

/** Opens the library from the cache if it can be put there. */
function build<Library>(source: string, open: (path: string) => Library, cached?: string): Library {
  const folder = mkdtempSync(join(tmpdir(), 'hall-'));
  try {
    const path = join(folder, 'kernels.so');
    runCompiler([...FLAGS, '-o', path], source);
    return open(cached && store(cached, readFileSync(path)) ? cached : path);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The compiler for this CPU. `maxLanes` narrows the vectors. */
export function nativeCompiler(maxLanes = 8): {
  readonly target: Target;
  /** Finds or builds the library of a source, and opens it with `open`. */
  load<Library>(source: string, open: (path: string) => Library): Library;
} {
  const macros = compilerMacros();
  return {
    target: chooseTarget(macros, maxLanes),
    load(source, open) {
      const key = keyOf(macros.split('\n').sort(), FLAGS, source);
      const { path, isFilled } = cachePlace(`kernels-${key}.so`);
      if (!path) return build(source, open);
      return (isFilled ? undefined : fillOnce(path, () => build(source, open, path))) ?? open(path);
    },
  };
}
