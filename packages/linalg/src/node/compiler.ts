// Compiles the kernels for this CPU and keeps the library in the user's cache.
import { execFileSync } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { emitC } from '../codegen/emit-c.js';
import type { Program, Target } from '../codegen/program.js';
import { stageKernels } from '../kernels/library.js';

const CPU_FLAG = process.arch === 'x64' ? '-march=native' : '-mcpu=native';
const FLAGS = [
  CPU_FLAG,
  '-O2',
  '-ffp-contract=fast',
  '-fno-math-errno',
  '-fno-strict-aliasing',
  '-fPIC',
  '-shared',
];

const digest = (data: string | Uint8Array) => createHash('sha256').update(data).digest();

function runCompiler(args: string[], input: string): string {
  const compiler = process.env.HALL_CC || 'cc';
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

function cacheFolder(): string {
  return process.env.HALL_CACHE_DIR || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'hall');
}

/** Loading a damaged library would crash the process, so each has a checksum file beside it. */
function isIntact(path: string): boolean {
  if (!existsSync(path) || !existsSync(`${path}.sha256`)) return false;
  return digest(readFileSync(path)).equals(readFileSync(`${path}.sha256`));
}

/** Many processes may do this at once: each renames whole files into place. */
function store(library: string, path: string): void {
  mkdirSync(cacheFolder(), { recursive: true });
  const bytes = readFileSync(library);
  for (const [target, data] of [
    [path, bytes],
    [`${path}.sha256`, digest(bytes)],
  ] as const) {
    const draft = `${target}.${randomUUID()}`;
    try {
      writeFileSync(draft, data);
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  }
}

export interface CompiledKernels<Library> {
  readonly library: Library;
  readonly programs: readonly Program[];
  readonly lanes: number;
}

/** Finds or builds the library and opens it with `open`. `maxLanes` narrows the vectors. */
export function compileKernels<Library>(
  open: (path: string) => Library,
  maxLanes = 8,
): CompiledKernels<Library> {
  // The compiler's macros name its version and every feature of this CPU.
  const macros = runCompiler([CPU_FLAG, '-dM', '-E'], '');
  const target = chooseTarget(macros, maxLanes);
  const programs = stageKernels(target);
  const source = emitC(programs, target.lanes);
  const key = digest([...macros.split('\n').sort(), ...FLAGS, source].join('\n')).toString('hex', 0, 12);
  const cached = join(cacheFolder(), `kernels-${key}.so`);
  if (isIntact(cached)) return { library: open(cached), programs, lanes: target.lanes };

  const folder = mkdtempSync(join(tmpdir(), 'hall-'));
  try {
    let path = join(folder, 'kernels.so');
    runCompiler([...FLAGS, '-o', path], source);
    try {
      store(path, cached);
      path = cached;
    } catch {
      // A cache that cannot be written costs only the time to compile again.
    }
    return { library: open(path), programs, lanes: target.lanes };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
