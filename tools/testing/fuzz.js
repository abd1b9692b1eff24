// Seeded fuzzing of readers. HALL_FUZZ=50 runs fifty times as many cases, and HALL_FUZZ_SEED=N one case alone.
// To find a case that hangs, HALL_FUZZ_TRACE=1 prints each before it runs.
import { InputError } from '@hall/core';
import { uniformNumbers } from '@hall/core/math';
import { writeSync } from 'node:fs';
import { BINARY_MUTATIONS, TEXT_MUTATIONS } from './mutations.js';

/** The path of the first NaN, infinity or hole in a list. An absent property is no hole. */
export function findFlaw(value, path = 'result', seen = new Set()) {
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : `${path} is ${value}`;
  if (typeof value !== 'object' || value === null || seen.has(value)) return undefined;
  seen.add(value);
  if (ArrayBuffer.isView(value)) {
    const at = value.findIndex?.((entry) => typeof entry === 'number' && !Number.isFinite(entry)) ?? -1;
    return at < 0 ? undefined : `${path}[${at}] is ${value[at]}`;
  }
  const listed = Array.isArray(value);
  for (const [key, entry] of listed || value instanceof Map ? value.entries() : Object.entries(value)) {
    if (listed && entry === undefined) return `${path}[${key}] is undefined`;
    const flaw = findFlaw(entry, listed ? `${path}[${key}]` : `${path}.${String(key)}`, seen);
    if (flaw) return flaw;
  }
  return undefined;
}

/** What is wrong with the outcome of `run`, if anything. */
async function judge(run, check) {
  let result;
  try {
    result = await run();
  } catch (error) {
    if (!(error instanceof InputError))
      return String(error?.stack ?? error)
        .split('\n', 3)
        .join('\n');
    if (!error.remedy) return `no remedy in: ${error.message}`;
    const unquoted = error.message.replace(/"[^"]*"/g, '');
    const garbled = /undefined|\[object |\[native code/.test(unquoted) || error.message.length > 2000;
    return garbled ? `a garbled message: ${error.message.slice(0, 300)}` : undefined;
  }
  try {
    await check?.(result);
  } catch (error) {
    return `the check failed: ${error.message}`;
  }
  return findFlaw(result);
}

/** One or two mutations of a file. Text stays a string, and bytes stay bytes. */
function damage(content, pick) {
  let text = Buffer.from(content).toString('latin1');
  const mutations = text.includes('\0') ? BINARY_MUTATIONS : TEXT_MUTATIONS;
  const steps = Array.from({ length: pick(4) === 0 ? 2 : 1 }, () => {
    const [damaged, step] = mutations[pick(mutations.length)](text, pick);
    text = damaged;
    return step;
  });
  const bytes = Buffer.from(text, 'latin1');
  return [typeof content === 'string' ? bytes.toString() : bytes, steps.join(', then ')];
}

/**
 * Gives `read` damaged copies of a sample: a string, bytes, or an object of these by file name, of which each case
 * damages one (of `only`, if given). The sample itself must be read. A copy must give an InputError with a remedy, or a
 * result without NaN, infinities or holes for which `check` does not throw. Throws one case of each kind of failure.
 */
export async function fuzz(sample, read, { cases = 200, only, check } = {}) {
  const single = typeof sample === 'string' || ArrayBuffer.isView(sample);
  const files = single ? { sample } : sample;
  const names = only ?? Object.keys(files);
  const clean = await read(sample);
  const flaw = await judge(() => clean, check);
  if (flaw) throw new Error(`the undamaged sample fails: ${flaw}`);

  const { HALL_FUZZ = 1, HALL_FUZZ_SEED, HALL_FUZZ_TRACE } = process.env;
  const count = Math.ceil(cases * Number(HALL_FUZZ));
  const seeds = HALL_FUZZ_SEED ? [Number(HALL_FUZZ_SEED)] : Array.from({ length: count }, (_, seed) => seed);
  const failures = new Map();
  for (const seed of seeds) {
    const uniform = uniformNumbers(seed);
    const pick = (n) => Math.floor(uniform() * n);
    const name = names[pick(names.length)];
    const [damaged, steps] = damage(files[name], pick);
    const label = `seed ${seed}, ${name}: ${steps}`;
    if (HALL_FUZZ_TRACE) writeSync(2, `${label}\n`);
    const failure = await judge(() => read(single ? damaged : { ...files, [name]: damaged }), check);
    const kind = failure?.replace(/\d+/g, '');
    if (failure && !failures.has(kind)) failures.set(kind, `${label}\n  ${failure}`);
    // Lets the test runner hear from its worker.
    if (seed % 256 === 255) await new Promise((resume) => setTimeout(resume));
  }
  if (failures.size > 0) throw new Error(`Fuzzing failed:\n${[...failures.values()].join('\n')}`);
}
