// Runs other programs on one core, for benchmarks.
import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';

/** One thread, and the BLAS kernels that suit this CPU rather than any that the environment forces. */
export function peerEnvironment() {
  const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', MKL_NUM_THREADS: '1' };
  delete env.OPENBLAS_CORETYPE;
  delete env.OPENBLAS_L2_SIZE;
  return env;
}

/** The JSON on the last line that a script prints, or `{ skipped }` with the reason. `PYTHON` names the interpreter. */
export function runPython(script, args) {
  const python = process.env.PYTHON || 'python3';
  const { status, stdout, stderr, error } = spawnSync(python, [script, ...args.map(String)], {
    env: peerEnvironment(),
    encoding: 'utf8',
    maxBuffer: 1e9,
  });
  const lastLine = (text) => text.trim().split('\n').at(-1);
  return status === 0 ? JSON.parse(lastLine(stdout)) : { skipped: error?.message ?? lastLine(stderr) };
}

export function describeMachine() {
  return `${cpus()[0].model.trim()}, ${availableParallelism()} cores, Node ${process.version}`;
}
