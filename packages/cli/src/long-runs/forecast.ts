// What a dry run prints.
import type { WorkForecast } from '@hall/cdft/node';
import { info, type Note, type Quantity } from '@hall/core';
import { availableCores, availableMemory } from '@hall/core/node';
import type { SumForecast } from '@hall/zone/node';
import type { MachineFlags } from '../common-flags.js';
import type { Report } from '../output/deliver.js';
import { columns, counted, duration } from '../output/text.js';

/** One line of a forecast. Its memory includes what the process holds anyway. */
export interface StageRow extends WorkForecast {
  readonly name: string;
  readonly size: Readonly<Record<string, number | undefined>>;
}

const hours = (seconds: number): Quantity<number> => ({ unit: 'h', value: seconds / 3600 });
const gigabytes = (bytes: number): Quantity<number> => ({ unit: 'GB', value: bytes / 1e9 });
const rounded = (value: number): number => Number(value.toPrecision(2));
const inGigabytes = (bytes: number) => `${rounded(bytes / 1e9)} GB`;
const coreTime = (seconds: number) => `${rounded(seconds / 3600)} core-hours`;
const largest = (values: readonly number[]) => Math.max(0, ...values);
const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);

/** The stages follow each other. With several, each gets a row of a table. */
export function forecastReport(
  stages: readonly StageRow[],
  flags: MachineFlags,
  {
    details = {},
    lines = [],
    notes = [],
  }: { details?: object; lines?: readonly string[]; notes?: readonly Note[] },
): Report {
  const limit = flags.memory ?? availableMemory();
  const rows = stages.map((stage) => {
    const { shared, perThread } = stage.bytes;
    const wanted = Math.min(flags.threads ?? availableCores(), stage.threads);
    const fits = shared + perThread <= limit;
    const threads = fits ? Math.min(wanted, Math.floor((limit - shared) / Math.max(perThread, 1))) : wanted;
    return {
      ...stage,
      fits,
      threads,
      seconds: stage.coreSeconds / threads,
      peak: shared + threads * perThread,
    };
  });
  const { bytes } = stages.reduce((a, b) =>
    b.bytes.shared + b.bytes.perThread > a.bytes.shared + a.bytes.perThread ? b : a,
  );
  const coreSeconds = sum(rows.map((row) => row.coreSeconds));
  const threads = largest(rows.map((row) => row.threads));
  const kept = rows.map((_, last) => sum(rows.slice(0, last + 1).map(({ disk }) => disk.kept)));
  const fullest = largest(rows.map(({ disk }, i) => kept[i] + disk.temporary));
  const fits = rows.every((row) => row.fits);
  const document = {
    schema: 'hall/forecast/1',
    coreTime: hours(coreSeconds),
    threads,
    memory: {
      shared: gigabytes(bytes.shared),
      perThread: gigabytes(bytes.perThread),
      limit: gigabytes(limit),
    },
    fits,
    ...(fullest > 0 && { disk: { kept: gigabytes(kept.at(-1)!), largest: gigabytes(fullest) } }),
    stages: rows.map(({ name, size, coreSeconds, threads, bytes, disk, fits }) => ({
      ...{ name, ...size, coreTime: hours(coreSeconds), threads, fits },
      memory: { shared: gigabytes(bytes.shared), perThread: gigabytes(bytes.perThread) },
      disk: { kept: gigabytes(disk.kept), temporary: gigabytes(disk.temporary) },
    })),
    ...details,
    notes: [
      ...(fits
        ? []
        : [
            info(
              'does-not-fit',
              `The job needs at least ${inGigabytes(bytes.shared + bytes.perThread)} of memory, and so does not fit here.`,
            ),
          ]),
      ...notes,
    ],
  };
  const table = [
    ['stage', 'core-hours', 'threads', 'time', 'memory (GB)', 'disk (GB)', 'temporary (GB)'],
    ...rows.map(({ name, coreSeconds, threads, seconds, peak, disk }) => [
      ...[name, String(rounded(coreSeconds / 3600)), String(threads), duration(seconds)],
      ...[peak, disk.kept, disk.temporary].map((count) => String(rounded(count / 1e9))),
    ]),
  ];
  return {
    document,
    table: () =>
      [
        ...lines,
        ...(rows.length > 1 ? ['', columns(table), ''] : []),
        `Time: about ${coreTime(coreSeconds)}, or ${duration(sum(rows.map(({ seconds }) => seconds)))} on ${counted(threads, 'thread')} here.`,
        `Memory: ${inGigabytes(bytes.shared)} for each process${bytes.perThread ? ` and ${inGigabytes(bytes.perThread)} for each thread` : ''}, of ${inGigabytes(limit)} here.`,
        ...(fullest > 0
          ? [`Disk: ${inGigabytes(kept.at(-1)!)} at the end, and up to ${inGigabytes(fullest)} before.`]
          : []),
      ].join('\n'),
  };
}

/** The stages that make the model of a sum, which a stand-in replaces. */
export interface EarlierStages {
  readonly stages: readonly StageRow[];
  readonly lines: readonly string[];
  /** What the real model has and its stand-in lacks: operations that reduce the zone, and bytes. */
  readonly operations: number;
  readonly bytes: number;
}

const ESTIMATED = info(
  'sum-estimated',
  'The sum is too large to try, so its time comes from the number of orbitals, without symmetry or refinement. Any later sum is left out.',
);

export function sumsForecast(
  given: readonly SumForecast[],
  flags: MachineFlags,
  earlier?: EarlierStages,
): Report {
  const forecasts = given.map((one) => ({
    ...one,
    kPoints: Math.ceil(one.kPoints / (earlier?.operations ?? 1)),
  }));
  const total = (points: (sum: SumForecast) => number) =>
    sum(forecasts.map((one) => points(one) * one.secondsPerPoint));
  const most = (kind: keyof SumForecast['bytes']) => largest(forecasts.map(({ bytes }) => bytes[kind]));
  const longest =
    total(({ kPoints, maxPoints = 0 }) => Math.max(kPoints, maxPoints)) +
    sum(earlier?.stages.map(({ coreSeconds }) => coreSeconds) ?? []);
  const lines = forecasts.map(
    ({ mesh, kPoints, timedPoints, secondsPerPoint }) =>
      `${mesh ? `Mesh ${mesh.join('×')}` : 'First mesh'}: ${counted(kPoints, 'point')} at ${rounded(1000 * secondsPerPoint)} ms each (${timedPoints ? `${timedPoints.toLocaleString('en')} timed` : 'estimated'})`,
  );
  if (forecasts.some(({ maxPoints }) => maxPoints !== undefined))
    lines.push(
      `Refinement is left out below. At its cap (--max-points), the whole takes ${coreTime(longest)}.`,
    );
  const sums = forecasts.map(({ mesh, kPoints, maxPoints, timedPoints, secondsPerPoint }) => ({
    ...{ mesh, kPoints, maxPoints, timedPoints },
    pointTime: { unit: 's', value: secondsPerPoint },
  }));
  const stage = {
    name: 'Zone sums',
    size: { kPoints: sum(forecasts.map(({ kPoints }) => kPoints)) },
    coreSeconds: total(({ kPoints }) => kPoints),
    threads: Infinity,
    bytes: { shared: most('shared') + (earlier?.bytes ?? 0), perThread: most('perThread') },
    disk: { kept: 0, temporary: 0 },
  };
  return forecastReport([...(earlier?.stages ?? []), stage], flags, {
    details: { longestCoreTime: hours(longest), sums },
    lines: [...(earlier?.lines ?? []), ...lines],
    notes: forecasts.some(({ timedPoints }) => timedPoints === 0) ? [ESTIMATED] : [],
  });
}
