// The user's cache of compiled kernels, which many processes and unlike nodes may share.
import { digestOf } from '@hall/runs/node';
import { randomUUID } from 'node:crypto';
import {
  accessSync,
  constants,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { homedir, hostname, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** In ms: how long a process waits for another to compile, and how often it looks. */
const WAIT = { most: 60_000, step: 100 };

function attempt<Value>(step: () => Value): Value | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

export const cacheFolder = (): string =>
  process.env.HALL_CACHE_DIR || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'hall');

/** Code is loaded from it, so nobody else may be able to write there. */
function spareFolder(): string | undefined {
  const folder = join(tmpdir(), `hall-kernels-${process.getuid?.()}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const found = lstatSync(folder);
  return found.isDirectory() && found.uid === process.getuid?.() && (found.mode & 0o077) === 0
    ? folder
    : undefined;
}

/** Loading a damaged library would crash the process, so each file has a checksum beside it. */
const isIntact = (path: string) =>
  attempt(() => digestOf(readFileSync(path)) === readFileSync(`${path}.sha256`, 'utf8')) === true;

/** Where a file is, or else where it can be put: in the cache or, if that cannot be written, among the temporary files. */
export function cachePlace(name: string): { path?: string; isFilled: boolean } {
  const own = join(cacheFolder(), name);
  if (isIntact(own)) return { path: own, isFilled: true };
  try {
    mkdirSync(dirname(own), { recursive: true });
    accessSync(dirname(own), constants.W_OK);
    return { path: own, isFilled: false };
  } catch {
    const path = attempt(() => join(spareFolder()!, name));
    return { path, isFilled: path !== undefined && isIntact(path) };
  }
}

/** Whether the file is now in the cache. Whole files are renamed into place. */
export function store(path: string, bytes: string | Uint8Array): boolean {
  for (const [target, data] of [
    [path, bytes],
    [`${path}.sha256`, digestOf(bytes)],
  ] as const) {
    const draft = `${target}.${randomUUID()}`;
    attempt(() => (writeFileSync(draft, data), renameSync(draft, target)));
    attempt(() => rmSync(draft, { force: true }));
  }
  return isIntact(path);
}

function isHeld(lock: string): boolean {
  const [host, pid] = readFileSync(lock, 'utf8').split(' ');
  // This throws if the holder has died.
  if (host === hostname()) process.kill(Number(pid), 0);
  return Date.now() - statSync(lock).mtimeMs < WAIT.most;
}

/** Runs `fill` unless another process does so meanwhile. The lock only spares work: filling twice does no harm. */
export function fillOnce<Value>(path: string, fill: () => Value): Value | undefined {
  const lock = `${path}.lock`;
  const take = () =>
    attempt(() => (writeFileSync(lock, `${hostname()} ${process.pid}`, { flag: 'wx' }), true));
  for (let waited = 0; !take() && waited < WAIT.most && attempt(() => isHeld(lock)); waited += WAIT.step) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, WAIT.step);
    if (isIntact(path)) return undefined;
  }
  try {
    return isIntact(path) ? undefined : fill();
  } finally {
    attempt(() => rmSync(lock, { force: true }));
  }
}
