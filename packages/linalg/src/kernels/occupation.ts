// Σ_n f(E_n − μ) X_n for all Fermi levels μ at once. A band changes f only at the levels within reach of
// its energy, so it is added to those as differences between neighbouring levels, to be summed up later.
import { kernel, times, type Builder } from '../codegen/builder.js';
import type { Int, Real } from '../codegen/values.js';

/** Beyond this many k_B T the occupation is 0 or 1 to within 1e-12. */
export const THERMAL_REACH = 28;

/** A row of values is padded to a multiple of this. */
export const ROW_MULTIPLE = 16;

/** 1 / (1 + eˣ) for |x| ≤ THERMAL_REACH, with eˣ as the 64th power of a Taylor series. */
function fermiFunction(k: Builder, x: Real): Real {
  const small = x.mul(1 / 64);
  const factorial = (order: number): number => (order === 0 ? 1 : order * factorial(order - 1));
  let power = k.real(1 / factorial(9));
  for (let order = 8; order >= 0; order--) power = power.mul(small).add(1 / factorial(order));
  for (let squarings = 0; squarings < 6; squarings++) power = power.mul(power);
  return power.add(1).reciprocal();
}

/** The number of ascending `levels` that lie below `energy`. */
function countBelow(k: Builder, levels: Int, count: Int, energy: Real): Int {
  const [low, high] = [k.int(0), count.copy()];
  k.while(
    () => low.less(high),
    () => {
      const middle = low.add(high).halve();
      const below = k.loadScalar(levels.add(middle.mul(8))).less(energy);
      low.set(middle.add(1).where(below, low));
      high.set(high.where(below, middle));
    },
  );
  return low;
}

/**
 * `energies` is [band][lane] and `values` [band][width][lane], for `lanes` lanes of which `points` count.
 * Point p goes with `weights[p]` into table `groups[p]` of `sums`; a table is [levelCount + 1][width].
 * `row` is scratch for `width` doubles, and `filling` for levelCount + 2 and one vector.
 */
export const addOccupied = kernel(
  // prettier-ignore
  ['lanes', 'points', 'bands', 'energies', 'values', 'width', 'weights', 'groups',
    'levels', 'levelCount', 'sums', 'row', 'filling'],
  ['beta', 'reach'],
  (k, parameters) => {
    const { lanes, points, bands, energies, values, width, weights, groups } = parameters;
    const { levels, levelCount, sums, row, filling, beta, reach } = parameters;
    const laneBytes = lanes.mul(8);
    const rowBytes = width.mul(8);

    const addRow = (energy: Real, weight: Real, table: Int) => {
      const first = countBelow(k, levels, levelCount, energy.sub(reach));
      const spanBytes = countBelow(k, levels, levelCount, energy.add(reach)).sub(first).mul(8);
      const nearby = levels.add(first.mul(8));
      k.store(filling, k.scalar(0));
      k.for(0, spanBytes, k.realBytes, (level) => {
        const x = k
          .real(energy)
          .sub(k.load(nearby.add(level)))
          .mul(k.real(beta));
        k.store(filling.add(level), fermiFunction(k, x).mul(k.real(weight)), 8);
      });
      k.store(filling.add(spanBytes), weight, 8);
      k.for(0, rowBytes, 8 * ROW_MULTIPLE, (part) => {
        const pieces = times(ROW_MULTIPLE / k.lanes, (i) => k.load(row.add(part), i * k.realBytes));
        const target = table.add(first.mul(rowBytes)).add(part);
        k.for(0, spanBytes.add(8), 8, (level) => {
          const rise = k.broadcast(filling.add(level), 8).sub(k.broadcast(filling.add(level)));
          pieces.forEach((piece, i) => {
            const offset = i * k.realBytes;
            k.store(target, k.load(target, offset).add(piece.mul(rise)), offset);
          });
          target.increase(rowBytes);
        });
      });
    };

    k.for(0, points, 1, (point) => {
      const lane = point.mul(8);
      const table = sums.add(
        k
          .loadInt(groups.add(point.mul(4)))
          .mul(levelCount.add(1))
          .mul(rowBytes),
      );
      const energyOf = (band: Int) => k.loadScalar(energies.add(band.mul(laneBytes)).add(lane));
      const band = k.int(0);
      const gather = (combine: (address: Int, value: Real) => Real) => {
        const source = values.add(band.mul(width).mul(laneBytes)).add(lane);
        k.for(0, rowBytes, 8, (entry) => {
          k.store(row.add(entry), combine(row.add(entry), k.loadScalar(source)));
          source.increase(laneBytes);
        });
        band.increase(1);
      };
      k.while(
        () => band.less(bands),
        () => {
          // Bands of one energy go in together.
          const energy = energyOf(band);
          gather((_, value) => value);
          k.while(
            () => band.less(bands).and(energyOf(band).equal(energy)),
            () => gather((address, value) => k.loadScalar(address).add(value)),
          );
          addRow(energy, k.loadScalar(weights.add(lane)), table);
        },
      );
    });
  },
);
