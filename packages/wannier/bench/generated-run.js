// The files of a run of any size, as streams. The functions are the first bands of a cubic crystal, each at its
// own centre and with its spin along z. All other overlaps are seeded noise, which costs as much to read.
import { seededRandom } from '../../../tools/testing/index.js';

const EDGE = 3;

/** The longest part of a record that gfortran writes. */
const PART_BYTES = 2 ** 31 - 9;

const bytesOf = (values) => new Uint8Array(values.buffer);
const integers = (...values) => bytesOf(Int32Array.from(values));
const reals = (values) => bytesOf(Float64Array.from(values));
const times = (length, item) => Array.from({ length }, (_, i) => item(i));
const fixed = (x) => x.toFixed(12).padStart(18);

/** A record of `piece` repeated `count` times. */
function* record(piece, count = 1) {
  for (let done = 0, total = piece.length * count; done === 0 || done < total;) {
    const [start, length] = [done, Math.min(PART_BYTES, total - done)];
    yield integers(start + length < total ? -length : length);
    while (done < start + length) {
      const at = done % piece.length;
      const part = piece.subarray(at, at + start + length - done);
      done += part.length;
      yield part;
    }
    yield integers(start > 0 ? -length : length);
    if (total === 0) return;
  }
}

export const centreOf = (n) => [0.01 * n, -0.02 * n, 0.3];
export const energyOf = (n, [x, y, z]) =>
  10 * n + Math.cos(2 * Math.PI * x) + Math.sin(2 * Math.PI * y) - Math.cos(2 * Math.PI * z);

/** `copies` repeats the six neighbours in the checkpoint, which makes it large and leaves it without a .mmn file. */
export function generatedRun({ bands, size, count, copies = 1 }) {
  const points = count ** 3;
  const stepsOf = (point) => [count ** 2, count, 1].map((stride) => Math.floor(point / stride) % count);
  const kOf = (point) => stepsOf(point).map((step) => step / count);
  const directions = [0, 1, 2].flatMap((axis) => [1, -1].map((sign) => ({ axis, sign })));
  const random = seededRandom(1);
  const matrix = (rows, columns, element) =>
    times(rows * columns, (at) => element(at % rows, Math.floor(at / rows))).flat();
  const unit = (m, n) => [Number(m === n), 0];
  const overlap =
    ({ axis, sign }) =>
    (m, n) => {
      if (m >= size || n >= size) return [0.1 * random(), 0.1 * random()];
      const angle = (-2 * Math.PI * sign * centreOf(n)[axis]) / (EDGE * count);
      return m === n ? [Math.cos(angle), Math.sin(angle)] : [0, 0];
    };
  const cube = (edge) => reals(times(9, (i) => (i % 4 === 0 ? edge : 0)));

  function* chk() {
    const header = [
      Buffer.from('generated'.padEnd(33)),
      ...[[bands], [0], []].map((values) => integers(...values)),
      cube(EDGE),
      cube((2 * Math.PI) / EDGE),
      integers(points),
      integers(count, count, count),
      reals(times(points, kOf).flat()),
      integers(6 * copies),
      integers(size),
      Buffer.from('postwann'.padEnd(20)),
      integers(1),
      reals([1]),
    ];
    for (const piece of header) yield* record(piece);
    yield* record(integers(...times(bands, () => 1)), points);
    yield* record(integers(bands), points);
    yield* record(reals(matrix(bands, size, unit)), points);
    yield* record(reals(matrix(size, size, unit)), points);
    yield* record(reals(directions.flatMap((one) => matrix(size, size, overlap(one)))), points * copies);
    yield* record(reals(times(size, centreOf).flat()));
    yield* record(reals(times(size, () => 1)));
  }
  function* eig() {
    for (let point = 0; point < points; point++) {
      yield Buffer.from(
        times(bands, (n) => `${n + 1} ${point + 1} ${fixed(energyOf(n, kOf(point)))}\n`).join(''),
      );
    }
  }
  function* mmn() {
    const blocks = directions.map((one) =>
      Buffer.from(
        matrix(bands, bands, overlap(one))
          .map((x, at) => fixed(x) + (at % 2 ? '\n' : ''))
          .join(''),
      ),
    );
    yield Buffer.from(`generated\n${bands} ${points} 6\n`);
    for (let point = 0; point < points; point++) {
      for (const [index, { axis, sign }] of directions.entries()) {
        const steps = stepsOf(point).map((step, i) => step + (i === axis ? sign : 0));
        const fold = steps.map((step) => Math.floor(step / count));
        const neighbour = steps.reduce((sum, step, i) => sum * count + step - count * fold[i], 0);
        yield Buffer.from(`${point + 1} ${neighbour + 1} ${fold.join(' ')}\n`);
        yield blocks[index];
      }
    }
  }
  function* spn() {
    const triangle = new Float64Array(3 * bands * (bands + 1));
    for (let n = 0; n < bands; n++) triangle[3 * n * (n + 3) + 4] = n % 2 ? -1 : 1;
    yield* record(Buffer.from('generated'.padEnd(60)));
    yield* record(integers(bands, points));
    for (let point = 0; point < points; point++) yield* record(bytesOf(triangle));
  }
  return { chk, eig, mmn, spn, win: () => [Buffer.from('spinors = true\n')] };
}
