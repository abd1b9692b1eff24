// What a dry run prints.
import type { Quantity } from '@hall/core';
import { availableCores, availableMemory } from '@hall/core/node';
import type { SumForecast } from '@hall/zone/node';
import type { MachineFlags } from '../common-flags.js';
import type { Report } from '../output/deliver.js';
import { counted, duration } from '../output/text.js';

interface Totals {
  readonly coreSeconds: number;
  readonly sharedBytes: number;
  readonly threadBytes: number;
}

const hours = (seconds: number): Quantity<number> => ({ unit: 'h', value: seconds / 3600 });
const gigabytes = (bytes: number): Quantity<number> => ({ unit: 'GB', value: bytes / 1e9 });
const rounded = (value: number) => Number(value.toPrecision(2));
const coreTime = (seconds: number) => `${rounded(seconds / 3600)} core-hours`;

function report(totals: Totals, flags: MachineFlags, details: object, lines: readonly string[]): Report {
  const { coreSeconds, sharedBytes, threadBytes } = totals;
  const limit = flags.memory ?? availableMemory();
  const fitting = Math.floor((limit - sharedBytes) / threadBytes);
  const threads = Math.max(1, Math.min(flags.threads ?? availableCores(), fitting));
  const memory = {
    shared: gigabytes(sharedBytes),
    perThread: gigabytes(threadBytes),
    limit: gigabytes(limit),
  };
  const sizes = `${rounded(memory.shared.value)} GB for each process${threadBytes ? ` and ${rounded(memory.perThread.value)} GB for each thread` : ''}`;
  const document = {
    schema: 'hall/forecast/1',
    coreTime: hours(coreSeconds),
    threads,
    memory,
    ...details,
    notes: [],
  };
  return {
    document,
    table: () =>
      [
        ...lines,
        `Time: about ${coreTime(coreSeconds)}, or ${duration(coreSeconds / threads)} on ${counted(threads, 'thread')} here.`,
        `Memory: ${sizes}, of ${rounded(memory.limit.value)} GB here.`,
      ].join('\n'),
  };
}

export function sumsForecast(forecasts: readonly SumForecast[], flags: MachineFlags): Report {
  const total = (points: (sum: SumForecast) => number) =>
    forecasts.reduce((sum, one) => sum + points(one) * one.secondsPerPoint, 0);
  const most = (kind: keyof SumForecast['bytes']) =>
    Math.max(0, ...forecasts.map(({ bytes }) => bytes[kind]));
  const longest = total(({ kPoints, maxPoints = 0 }) => Math.max(kPoints, maxPoints));
  const lines = forecasts.map(
    ({ mesh, kPoints, timedPoints, secondsPerPoint }) =>
      `Mesh ${mesh.join('×')}: ${counted(kPoints, 'point')} at ${rounded(1000 * secondsPerPoint)} ms each (${timedPoints.toLocaleString('en')} timed)`,
  );
  if (forecasts.some(({ maxPoints }) => maxPoints !== undefined))
    lines.push(
      `Refinement is left out below. At its cap (--max-points), the whole takes ${coreTime(longest)}.`,
    );
  const sums = forecasts.map(({ mesh, kPoints, maxPoints, timedPoints, secondsPerPoint }) => ({
    ...{ mesh, kPoints, maxPoints, timedPoints },
    pointTime: { unit: 's', value: secondsPerPoint },
  }));
  const totals = {
    coreSeconds: total(({ kPoints }) => kPoints),
    sharedBytes: most('shared'),
    threadBytes: most('perThread'),
  };
  return report(totals, flags, { longestCoreTime: hours(longest), sums }, lines);
}

/** A constrained run usually converges in so many. */
const ITERATIONS = 20;

/** `coreSeconds` are those of one iteration, and `bytes` those of the process with all its threads. */
export function runsForecast(runs: number, coreSeconds: number, bytes: number, flags: MachineFlags): Report {
  const line = `${counted(runs, 'DFT run')} at ${rounded(coreSeconds)} s of one core for each iteration, and ${ITERATIONS} iterations assumed`;
  const details = { runs, iterations: ITERATIONS, iterationTime: { unit: 's', value: coreSeconds } };
  return report(
    { coreSeconds: runs * ITERATIONS * coreSeconds, sharedBytes: bytes, threadBytes: 0 },
    flags,
    details,
    [line],
  );
}
