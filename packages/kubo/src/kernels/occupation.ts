// Σ_n W(E_n − μ) X_n for all Fermi levels μ at once. A band changes W only at the levels within reach of
// its energy, so it is added to those as differences between neighbouring levels, to be summed up later.
import { type Builder, exponential, type Int, kernel, type Real, times } from '@hall/linalg/kernels';

/** Beyond this many k_B T the occupation is 0 or 1 to within 1e-12. */
export const THERMAL_REACH = 28;

/** A row of sums is padded to a multiple of this. */
export const ROW_MULTIPLE = 8;

/** A tabulated W has this many polynomial pieces over its reach, each of this many terms. */
export const [PIECES, PIECE_TERMS] = [256, 8];

/** W at `position`, which counts pieces, in one lane. */
function fromPieces(k: Builder, pieces: Int, position: Real): Real {
  const piece = k.truncate(position);
  const t = position.sub(k.scalar(piece));
  const address = pieces.add(piece.mul(8 * PIECE_TERMS));
  return times(PIECE_TERMS, (power) => k.loadScalar(address, 8 * power)).reduceRight((sum, term) =>
    sum.mul(t).add(term),
  );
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
 * `energies` is [band][lane] and `values` [band][stride][lane], for `lanes` lanes of which `points` count.
 * Point p goes with `weights[p]` × `factor` into table `groups[p]` of `sums`; a table is [levelCount + 1][width]
 * and takes `length` values of each band. W is `full` far below a level. It is the Fermi function, or `pieces`.
 * `row` is scratch for `width` doubles, and `filling` for levelCount + 2 and one vector.
 */
const levelKernel = (isTabulated: boolean) =>
  kernel(
    // prettier-ignore
    ['lanes', 'points', 'bands', 'energies', 'values', 'stride', 'length', 'width', 'weights', 'groups',
    'levels', 'levelCount', 'sums', 'row', 'filling', 'pieces'],
    ['beta', 'reach', 'factor', 'full'],
    (k, parameters) => {
      const { lanes, points, bands, energies, values, stride, length, width, weights, groups } = parameters;
      const { levels, levelCount, sums, row, filling, pieces, beta, reach, factor, full } = parameters;
      const laneBytes = lanes.mul(8);
      const rowBytes = width.mul(8);
      const piecesPerEnergy = reach.reciprocal().mul(PIECES / 2);

      const addRow = (energy: Real, weight: Real, table: Int) => {
        const first = countBelow(k, levels, levelCount, energy.sub(reach));
        const spanBytes = countBelow(k, levels, levelCount, energy.add(reach)).sub(first).mul(8);
        const nearby = levels.add(first.mul(8));
        k.store(filling, k.scalar(0));
        k.for(0, spanBytes, isTabulated ? 8 : k.realBytes, (level) => {
          const at = nearby.add(level);
          const value = isTabulated
            ? fromPieces(k, pieces, k.loadScalar(at).sub(energy).add(reach).mul(piecesPerEnergy)).mul(weight)
            : k.real(weight).div(exponential(k, k.real(energy).sub(k.load(at)).mul(k.real(beta))).add(1));
          k.store(filling.add(level), value, 8);
        });
        k.store(filling.add(spanBytes), weight.mul(full), 8);
        k.for(0, rowBytes, 8 * ROW_MULTIPLE, (part) => {
          const vectors = times(ROW_MULTIPLE / k.lanes, (i) => k.load(row.add(part), i * k.realBytes));
          const target = table.add(first.mul(rowBytes)).add(part);
          k.for(0, spanBytes.add(8), 8, (level) => {
            const rise = k.broadcast(filling.add(level), 8).sub(k.broadcast(filling.add(level)));
            vectors.forEach((vector, i) => {
              const offset = i * k.realBytes;
              k.store(target, k.load(target, offset).add(vector.mul(rise)), offset);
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
          const source = values.add(band.mul(stride).mul(laneBytes)).add(lane);
          k.for(0, length.mul(8), 8, (entry) => {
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
            addRow(energy, k.loadScalar(weights.add(lane)).mul(factor), table);
          },
        );
      });
    },
  );

export const addOccupied = levelKernel(false);
export const addWeighted = levelKernel(true);
