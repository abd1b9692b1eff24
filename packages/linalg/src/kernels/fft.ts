// Mixed-radix FFTs by decimation in time, with a function of its own in each lane.
import { kernel, times, type Builder } from '../codegen/builder.js';
import { Complex } from '../codegen/complex.js';
import type { Int } from '../codegen/values.js';

/** The radices of the first and the last pass, and of those between. */
export const OUTER_RADICES = [2, 3, 4, 5, 6, 7, 8, 9];
export const INNER_RADICES = [2, 3, 4, 5, 7];

/** z exp(2πi turns) */
function rotated(z: Complex, turns: number): Complex {
  if (turns === 0) return z;
  if (turns === 0.25) return z.timesI();
  const angle = 2 * Math.PI * turns;
  return z.scale(Math.cos(angle)).add(z.timesI().scale(Math.sin(angle)));
}

/** For an odd length, outputs s and n − s share their sums of cosines and of sines. */
function oddDft([first, ...rest]: Complex[]): Complex[] {
  const n = rest.length + 1;
  const sums = times(rest.length / 2, (q) => rest[q].add(rest[n - 2 - q]));
  const differences = times(rest.length / 2, (q) => rest[q].sub(rest[n - 2 - q]));
  const add = (a: Complex, b: Complex) => a.add(b);
  const outputs = [sums.reduce(add, first)];
  for (let s = 1; 2 * s < n; s++) {
    const angle = (q: number) => (2 * Math.PI * (q + 1) * s) / n;
    const even = sums.map((z, q) => z.scale(Math.cos(angle(q)))).reduce(add, first);
    const odd = differences.map((z, q) => z.scale(Math.sin(angle(q)))).reduce(add);
    outputs[s] = new Complex(even.re.sub(odd.im), even.im.add(odd.re));
    outputs[n - s] = new Complex(even.re.add(odd.im), even.im.sub(odd.re));
  }
  return outputs;
}

/** X_s = Σ_q x_q exp(2πi qs/n), unrolled. */
function dft(x: Complex[]): Complex[] {
  const n = x.length;
  if (n === 2) return [x[0].add(x[1]), x[0].sub(x[1])];
  const outer = [2, 3].find((factor) => n > factor && n % factor === 0);
  if (!outer) return oddDft(x);
  const inner = n / outer;
  const parts = times(outer, (q) => dft(times(inner, (p) => x[q + outer * p])));
  const joined = times(inner, (j) => dft(parts.map((part, q) => rotated(part[j], (j * q) / n))));
  return times(n, (s) => joined[s % inner][Math.floor(s / inner)]);
}

/** The butterfly on `radix` elements that lie `span` bytes apart. It moves `twiddles` on. */
function butterfly(k: Builder, radix: number, first: Int, span: Int, twiddles: Int): Complex[] {
  const inputs = times(radix, (q) => {
    const value = k.loadComplex(first.add(span.mul(q)));
    return q === 0 ? value : value.mul(k.broadcastComplex(twiddles, 16 * (q - 1)));
  });
  twiddles.increase(16 * (radix - 1));
  return dft(inputs);
}

/**
 * Transforms lines of `length` elements. The tables hold a byte offset for each element of each line, that of
 * the source in digit-reversed order; −1 stands for an input that is zero or an output that is not wanted.
 * `radices` holds the number of inner passes, the first and the last radix, and the inner ones.
 * `scratch` holds a zero, room for what is not wanted, and one line.
 */
export const transformLines = kernel(
  ['lines', 'length', 'radices', 'twiddles', 'source', 'sourceTable', 'target', 'targetTable', 'scratch'],
  [],
  (k, { lines, length, radices, twiddles, source, sourceTable, target, targetTable, scratch }) => {
    const size = k.complexBytes;
    const [innerPasses, firstRadix, lastRadix] = times(3, (i) => k.loadInt(radices, 4 * i));
    const [discarded, line] = [scratch.add(size), scratch.add(2 * size)];
    const end = line.add(length.mul(size));
    const lookUp = (base: Int, offset: Int, otherwise: Int) =>
      otherwise.where(offset.less(0), base.add(offset));
    const among = (choices: number[], given: Int, body: (radix: number) => void) =>
      choices.forEach((radix) => k.if(given.equal(radix), () => body(radix)));

    k.for(0, lines, 1, () => {
      among(OUTER_RADICES, firstRadix, (radix) =>
        k.for(line, end, radix * size, (at) => {
          const inputs = times(radix, (q) =>
            k.loadComplex(lookUp(source, k.loadInt(sourceTable, 4 * q), scratch)),
          );
          dft(inputs).forEach((value, s) => k.store(at, value, s * size));
          sourceTable.increase(4 * radix);
        }),
      );
      const done = firstRadix.copy();
      const twiddle = twiddles.copy();
      k.for(0, innerPasses, 1, (pass) => {
        const given = k.loadInt(radices.add(pass.mul(4)), 12);
        const [span, passTwiddles] = [done.mul(size), twiddle.copy()];
        among(INNER_RADICES, given, (radix) =>
          k.for(line, end, span.mul(radix), (block) => {
            twiddle.set(passTwiddles);
            k.for(block, block.add(span), size, (at) =>
              butterfly(k, radix, at, span, twiddle).forEach((value, s) =>
                k.store(at.add(span.mul(s)), value),
              ),
            );
          }),
        );
        done.set(done.mul(given));
      });
      const span = done.mul(size);
      among([1, ...OUTER_RADICES], lastRadix, (radix) =>
        k.for(line, line.add(span), size, (at) => {
          butterfly(k, radix, at, span, twiddle).forEach((value, s) =>
            k.store(lookUp(target, k.loadInt(targetTable, 4 * s), discarded), value),
          );
          targetTable.increase(4 * radix);
        }),
      );
    });
  },
);
