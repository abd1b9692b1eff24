// The finished runs of positions of a round, each in a file FIRST-END.part.
import { namesIn } from '@hall/runs/node';
import { join } from 'node:path';
import { type Branch, PartialSum } from '../../partial-sum.js';
import { readSealed, seal } from './sealed-file.js';

export interface Range {
  readonly first: number;
  readonly end: number;
}

export interface Part {
  readonly sum: PartialSum;
  /** Those that computed it, as "native 8". */
  readonly kernels: readonly string[];
  /** Of one core. */
  readonly seconds: number;
}

interface Header extends Omit<Part, 'sum'> {
  /** The round's name, which holds its fingerprint. */
  readonly round: string;
  readonly branches: readonly Omit<Branch, 'sums'>[];
  readonly rough: readonly number[];
}

export const partName = ({ first, end }: Range): string => `${first}-${end}.part`;

export function encodePart(round: string, { sum, kernels, seconds }: Part): Uint8Array {
  const branches = sum.branches.map(({ first, end, points, weight }) => ({ first, end, points, weight }));
  return seal<Header>({
    header: { round, kernels, seconds, branches, rough: [...sum.roughness.keys()] },
    arrays: [...sum.branches.map(({ sums }) => sums), ...sum.roughness.values()],
  });
}

/** A file that was copied from another round or renamed counts as damaged. */
export async function readPart(
  file: string,
  round: string,
  range?: Range,
): Promise<Part | 'absent' | 'damaged'> {
  const found = await readSealed<Header>(file);
  if (typeof found === 'string') return found;
  const { header, arrays } = found;
  const { branches, rough, kernels, seconds } = header;
  if (header.round !== round) return 'damaged';
  const sum = new PartialSum(branches[0]?.first ?? 0);
  branches.forEach((branch, index) => sum.add({ ...branch, sums: arrays[index] as Float64Array }));
  rough.forEach((position, index) =>
    sum.roughness.set(position, arrays[branches.length + index] as Float32Array),
  );
  return range && partName(range) !== partName(sum) ? 'damaged' : { sum, kernels, seconds };
}

/** In the order of their starts. */
export function rangesIn(folder: string): Range[] {
  return namesIn(folder)
    .flatMap((name) => {
      const [, first, end] = /^(\d+)-(\d+)\.part$/.exec(name) ?? [];
      return first ? [{ first: Number(first), end: Number(end) }] : [];
    })
    .sort((a, b) => a.first - b.first || b.end - a.end);
}

/** What the ordered `ranges` leave out of `whole`. */
export function gapsIn(whole: Range, ranges: readonly Range[]): Range[] {
  const gaps: Range[] = [];
  let reached = whole.first;
  for (const { first, end } of [...ranges, { first: whole.end, end: whole.end }]) {
    if (reached < Math.min(first, whole.end)) gaps.push({ first: reached, end: Math.min(first, whole.end) });
    reached = Math.max(reached, end);
  }
  return gaps;
}

export const lengthOf = (ranges: readonly Range[]): number =>
  ranges.reduce((sum, { first, end }) => sum + end - first, 0);

/** A file server answers several requests in the time of one. */
const READ_AHEAD = 8;

export async function* readParts(
  folder: string,
  round: string,
  ranges: readonly Range[],
): AsyncGenerator<[Range, Awaited<ReturnType<typeof readPart>>]> {
  const underWay: ReturnType<typeof readPart>[] = [];
  for (let next = 0, done = 0; done < ranges.length; done++) {
    for (; next < Math.min(done + READ_AHEAD, ranges.length); next++) {
      underWay.push(readPart(join(folder, partName(ranges[next])), round, ranges[next]));
      underWay.at(-1)!.catch(() => {});
    }
    yield [ranges[done], await underWay.shift()!];
  }
}
