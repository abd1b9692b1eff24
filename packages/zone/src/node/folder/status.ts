// Looks into a run folder, while others may be writing to it. It changes nothing.
import type { Vec3 } from '@hall/core';
import { namesIn, RunFolder } from '@hall/runs/node';
import { join } from 'node:path';
import { MeshSymmetry } from '../../estimate.js';
import { GROUPS } from '../../integrand.js';
import type { Branch } from '../../partial-sum.js';
import { TensorLayout } from '../../tensor-layout.js';
import { labelled, type LabelledEstimate } from './labelled.js';
import { rangesIn, readPart, readParts } from './parts.js';
import { readSealed } from './sealed-file.js';
import type { OpenRound } from './stored-round.js';
import type { EstimateHeader, SumRecord } from './stored-sum.js';
import { type Settings, STEP, SUMS_FORMAT } from './sums-folder.js';

export interface SumStatus {
  readonly finished: boolean;
  /** With a tolerance, where refinement starts. */
  readonly mesh: Vec3;
  readonly tolerance?: number;
  readonly finishedRounds: number;
  /** The saved points, and the seconds of one core that they took. */
  readonly kPoints: number;
  readonly coreSeconds: number;
  /** The round under way, if any: its blocks, those that are saved, and the time left at the pace so far. */
  readonly round?: {
    readonly blocks: number;
    readonly savedBlocks: number;
    readonly coreSecondsLeft?: number;
  };
  /** `zone` is the part of the mesh that it rests on. Below 1, the error is that of the sample alone. */
  readonly estimate?: LabelledEstimate & { readonly zone: number };
}

export interface SumsStatus {
  readonly settings: Settings;
  /** Those begun so far, in their order. */
  readonly sums: readonly SumStatus[];
}

/** The branches of a first round are pooled into at most this many samples, and give an error from the least. */
const SAMPLES = { most: 16, least: 4 };

const stepsAmong = (names: readonly string[]) =>
  [...new Set(names.flatMap((name) => STEP.exec(name)?.[0] ?? []))].sort((a, b) => parseInt(a) - parseInt(b));

interface Sample {
  weight: number;
  readonly sums: Float64Array;
}

/** A ratio estimate, with the error of a random sample that is drawn without replacement. */
function sampledEstimate(record: SumRecord, samples: readonly Sample[]): SumStatus['estimate'] {
  const symmetry = new MeshSymmetry(
    new TensorLayout({ ...record, predictsErrors: false }),
    record.operations,
    record.mesh,
  );
  const values = samples.map(({ sums }) => symmetry.estimate(sums).value);
  const [count, zone] = [samples.length, samples.reduce((sum, { weight }) => sum + weight, 0)];
  const value = values[0].map((_, c) => values.reduce((sum, own) => sum + own[c], 0) / zone);
  const error = value.map((mean, c) => {
    const squares = values.reduce((sum, own, i) => sum + (own[c] - samples[i].weight * mean) ** 2, 0);
    return Math.sqrt((squares * count * (1 - zone)) / (count - 1)) / zone;
  });
  const isSample = zone < 1 - 1e-9;
  const { rows, quantities } = labelled(
    record,
    value,
    isSample && count >= SAMPLES.least ? error : undefined,
  );
  // A sample can lack the few blocks that carry one component, so each gets the largest error of its tensor.
  const pooled = (errors: number[]) => errors.map((own) => own && Math.max(...errors));
  return {
    rows,
    quantities: quantities.map((quantity) => ({ ...quantity, error: quantity.error?.map(pooled) })),
    zone: isSample ? zone : 1,
  };
}

/** Calls `take` for branches that do not overlap, and returns the seconds that their parts took. */
async function readRound(folder: string, name: string, take: (branch: Branch) => void): Promise<number> {
  const total = await readPart(join(folder, `${name}.total`), name);
  const parts =
    typeof total === 'string'
      ? readParts(join(folder, name), name, rangesIn(join(folder, name)))
      : [[name, total] as const];
  let [reached, seconds] = [0, 0];
  for await (const [, part] of parts) {
    if (typeof part === 'string' || part.sum.end <= reached) continue;
    for (const branch of part.sum.branches) if (branch.first >= reached) take(branch);
    reached = part.sum.end;
    seconds += part.seconds;
  }
  return seconds;
}

async function sumStatus(folder: string, record: SumRecord): Promise<SumStatus> {
  const names = namesIn(folder);
  const rounds = stepsAmong(names);
  const finishedRounds = rounds.filter((name) => names.includes(`${name}.total`)).length;
  const known = { mesh: record.mesh, tolerance: record.tolerance, finishedRounds };
  const stored = async (name: string) => {
    const found = await readSealed<EstimateHeader>(join(folder, name));
    if (typeof found === 'string') return undefined;
    const [value, error] = found.arrays as Float64Array[];
    return { ...found.header, estimate: { ...labelled(record, value, error), zone: 1 } };
  };
  const result = await stored('result');
  if (result)
    return {
      finished: true,
      ...known,
      kPoints: result.points,
      coreSeconds: result.seconds,
      estimate: result.estimate,
    };

  const samples: Sample[] = [];
  let [kPoints, coreSeconds, sampled] = [0, 0, 0];
  let round: SumStatus['round'];
  for (const name of rounds) {
    let savedBlocks = 0;
    const seconds = await readRound(folder, name, ({ first, end, points, weight, sums }) => {
      savedBlocks += end - first;
      kPoints += points;
      if (name !== rounds[0] || points === 0) return;
      const sample = (samples[sampled++ % SAMPLES.most] ??= {
        weight: 0,
        sums: new Float64Array(GROUPS * record.components),
      });
      sample.weight += weight;
      for (let at = 0; at < sample.sums.length; at++) sample.sums[at] += sums[at];
    });
    coreSeconds += seconds;
    const open = names.includes(`${name}.total`)
      ? undefined
      : await new RunFolder(folder).read<OpenRound>(`${name}.json`);
    if (!open) continue;
    const left = savedBlocks > 0 ? seconds * (open.blocks / savedBlocks - 1) : undefined;
    round = { blocks: open.blocks, savedBlocks, coreSecondsLeft: left };
  }
  const estimate =
    (await stored('estimate'))?.estimate ??
    (samples.length > 0 ? sampledEstimate(record, samples) : undefined);
  return { finished: false, ...known, kPoints, coreSeconds, round, estimate };
}

/** The progress of the zone sums in a run folder, and their values so far. */
export async function runStatus(path: string): Promise<SumsStatus> {
  const folder = new RunFolder(path);
  const { settings = {} } = await folder.index<{ settings: Settings }>(SUMS_FORMAT);
  const sums: SumStatus[] = [];
  for (const name of stepsAmong(folder.names())) {
    const record = await folder.read<SumRecord>(join(name, 'sum.json'));
    if (record) sums.push(await sumStatus(folder.file(name), record));
  }
  return { settings, sums };
}
