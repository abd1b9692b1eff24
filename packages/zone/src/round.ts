// A round is a fixed list of blocks, none of which depends on another.
import type { PointBlock } from './block.js';

export interface Round {
  readonly count: number;
  /** Roughly those that it evaluates. */
  readonly points: number;
  /** Plain data that decide the blocks. */
  readonly inputs: unknown;
  block(index: number): PointBlock;
  /** The points of each block, where they differ and are dear enough to be counted first. */
  sizes?(): Uint32Array;
}

const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));

/**
 * The block at each position of the order of work. Steps of the golden section make any run of positions a sample
 * of the whole zone, so that shares are even and an unfinished sum is an estimate.
 */
export function scatter(count: number): (position: number) => number {
  let step = Math.round((count * (Math.sqrt(5) - 1)) / 2);
  while (divisor(step, count) > 1) step++;
  return (position) => Number((BigInt(position) * BigInt(step)) % BigInt(count));
}

/** The positions at which each of so many shares starts, and the end of the last. */
export function shareEdges(round: Round, shares: number): number[] {
  const { count } = round;
  const sizes = shares > 1 ? round.sizes?.() : undefined;
  if (!sizes)
    return Array.from({ length: shares + 1 }, (_, share) =>
      Math.min(Math.ceil((share / shares) * count), count),
    );
  const [blockAt, total] = [scatter(count), sizes.reduce((sum, size) => sum + size, 0)];
  const edges = [0];
  for (let position = 0, points = 0; position < count; position++) {
    const size = sizes[blockAt(position)];
    while (size > 0 && points * shares >= edges.length * total) edges.push(position);
    points += size;
  }
  return [...edges, ...Array<number>(shares + 1 - edges.length).fill(count)];
}
