// The symmetry Φ_ab(R) = Φ_ba(−R)ᵀ and the acoustic sum rule Σ_bR Φ_ab(R) = 0, in a periodic supercell.
import { info, type Mat3, type Note, transpose } from '@hall/core';
import { scaled, type Tiling } from '@hall/core/math';
import { added, averaged, largest, shown, subtracted, summed, symmetricPart, times } from './blocks.js';
import type { SumRule } from './options.js';

/** Φ[a][b][copy] in eV/Å², between atom a at home and atom b in that cell of a tiling. */
export type Blocks = readonly (readonly (readonly Mat3[])[])[];

/** Shares of the largest force constant: what rounding explains, and a sum that is large enough to matter. */
const ROUNDING = 1e-7;
const DOUBTFUL = 0.01;

const mapped = (blocks: Blocks, change: (block: Mat3, a: number, b: number, copy: number) => Mat3): Blocks =>
  blocks.map((row, a) => row.map((copies, b) => copies.map((block, copy) => change(block, a, b, copy))));

function symmetrised(blocks: Blocks, tiling: Tiling): Blocks {
  const opposite = tiling.copies.map((cell) => tiling.locate(scaled(cell, -1)).copy);
  return mapped(blocks, (block, a, b, copy) => averaged([block, transpose(blocks[b][a][opposite[copy]])]));
}

function withRule(blocks: Blocks, sums: readonly Mat3[], rule: SumRule): Blocks {
  if (rule === 'none') return blocks;
  if (rule === 'simple') {
    return mapped(blocks, (block, a, b, copy) =>
      a === b && copy === 0 ? subtracted(block, symmetricPart(sums[a])) : block,
    );
  }
  // PΦP, where P projects out the three translations of the supercell.
  const means = sums.map((sum) => times(sum, 1 / (blocks.length * blocks[0][0].length)));
  const overall = averaged(means);
  return mapped(blocks, (block, a, b) =>
    added(subtracted(block, added(means[a], transpose(means[b]))), overall),
  );
}

/**
 * Symmetric blocks that obey the rule, with notes on how much that changed and what is left. `elsewhere` is what
 * force constants outside the blocks add to the sum of each atom.
 */
export function imposeSumRule(
  given: Blocks,
  tiling: Tiling,
  rule: SumRule,
  elsewhere: readonly Mat3[],
): { blocks: Blocks; isDoubtful: boolean; notes: Note[] } {
  const rowSums = (blocks: Blocks) => blocks.map((row, a) => summed([...row.flat(), elsewhere[a]]));
  const symmetric = symmetrised(given, tiling);
  const blocks = withRule(symmetric, rowSums(symmetric), rule);
  const scale = largest(given.flat(2));
  const change = largest(mapped(blocks, (block, a, b, copy) => subtracted(block, given[a][b][copy])).flat(2));
  const [before, after] = [symmetric, blocks].map((each) => largest(rowSums(each)));
  const notes: Note[] = [];
  if (change > ROUNDING * scale) {
    const cause = rule === 'none' ? 'Making Φ symmetric' : `The sum rule "${rule}"`;
    notes.push(
      info(
        'force-constants-changed',
        `${cause} changed the force constants by up to ${shown(change)} eV/Å². The largest is ` +
          `${shown(scale)} eV/Å², and those of an atom summed to up to ${shown(before)} eV/Å².`,
      ),
    );
  }
  if (after > ROUNDING * scale) {
    notes.push(
      info(
        'sum-rule-broken',
        `With the sum rule "${rule}", the force constants of an atom sum to up to ${shown(after)} eV/Å², so the acoustic modes do not vanish ` +
          'at Γ. The sum rule "crystal" mends that.',
      ),
    );
  }
  return { blocks, isDoubtful: before > DOUBTFUL * scale, notes };
}
