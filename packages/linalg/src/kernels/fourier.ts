// Fourier sums, one axis at a time. A table is [chunk][term][re, im][CHUNK], so that it streams in order.
import { kernel, times } from '../codegen/builder.js';
import { Complex } from '../codegen/complex.js';

/** The real matrix parts that are summed side by side. */
export const CHUNK = 24;

/** The bytes of one complex term of one chunk. */
export const TERM_BYTES = 16 * CHUNK;

/**
 * out_g = Σ_t phase_t in_t over the terms of each group g, which end at `groupEnds[g]`.
 * The vectors run across matrix elements.
 */
export const sumAxis = kernel(
  ['chunks', 'input', 'groups', 'groupEnds', 'phases', 'output'],
  [],
  (k, { chunks, input, groups, groupEnds, phases, output }) => {
    const imaginary = TERM_BYTES / 2;
    k.for(0, chunks, 1, () => {
      const first = k.int(0);
      k.for(0, groups.mul(4), 4, (group) => {
        const end = k.loadInt(groupEnds.add(group));
        k.for(0, imaginary, 3 * k.realBytes, (part) => {
          const sums = times(3, () => k.zero());
          const source = input.add(first.mul(TERM_BYTES)).add(part);
          k.for(first.mul(16), end.mul(16), 16, (term) => {
            const phase = k.broadcastComplex(phases.add(term));
            sums.forEach((sum, i) => {
              const offset = i * k.realBytes;
              const value = new Complex(k.load(source, offset), k.load(source, offset + imaginary));
              sum.set(sum.plusProduct(phase, value));
            });
            source.increase(TERM_BYTES);
          });
          sums.forEach(({ re, im }, i) => {
            k.store(output.add(part), re, i * k.realBytes);
            k.store(output.add(part), im, i * k.realBytes + imaginary);
          });
        });
        output.increase(TERM_BYTES);
        first.set(end);
      });
      input.increase(first.mul(TERM_BYTES));
    });
  },
);

/**
 * The last axis, with one k-point in each lane: x = Σ_t weight_t line_t over `terms` real terms.
 * A batch may draw on several lines, `lineBytes` apart; a lane has zero weights on all but its own.
 * Each pair of reals is an element of a Hermitian matrix, and `places` holds its index and its mirror's.
 */
export const sumLines = kernel(
  ['chunks', 'terms', 'lineCount', 'lines', 'lineBytes', 'weights', 'places', 'output'],
  [],
  (k, { chunks, terms, lineCount, lines, lineBytes, weights, places, output }) => {
    const pairs = { 32: 6, 16: 4, 14: 3 }[k.target.registers];
    const rowBytes = TERM_BYTES / 2;
    const chunkBytes = terms.mul(rowBytes);
    k.for(0, chunks, 1, () => {
      k.for(0, rowBytes, 16 * pairs, (part) => {
        const sums = times(pairs, () => k.zero());
        const weightAddress = weights.copy();
        k.for(0, lineCount, 1, (line) => {
          const start = lines.add(line.mul(lineBytes)).add(part);
          k.walk([start], chunkBytes, rowBytes, ([row]) => {
            const weight = k.load(weightAddress);
            sums.forEach((sum, i) => sum.set(sum.add(k.broadcastComplex(row, 16 * i).scale(weight))));
            weightAddress.increase(k.realBytes);
          });
        });
        sums.forEach((sum, i) => {
          k.store(output.add(k.loadInt(places, 8 * i + 4).mul(k.complexBytes)), sum.conjugate());
          k.store(output.add(k.loadInt(places, 8 * i).mul(k.complexBytes)), sum);
        });
        places.increase(8 * pairs);
      });
      lines.increase(chunkBytes);
    });
  },
);
