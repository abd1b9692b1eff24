// A_mn = ⟨ψ_m| g_n⟩ for Wannier90's trial orbitals g = R(r) Θ(r̂), up to a common factor. A part of Θ with the angular
// momentum l has the coefficients (−i)^l Θ(q̂) ∫ r² R(r) j_l(qr) dr exp(−iq·τ). They are not normalised again at each k,
// which would weigh the orbitals of a shell unequally and break the symmetry.
import { besselTable, interpolate, type RadialTable } from '@hall/core/radial';
import { addScaled, type ComplexMatrix } from '@hall/linalg';
import { harmonicParts } from '../basis/harmonics.js';
import { spinor } from '../basis/spinor.js';
import type { Projection } from '../files/projections.js';
import type { PointStates, StateReader } from './reader.js';

/** Hydrogen's s functions, unnormalised, in x = zona × r. As in pw2wannier90, r is in bohr. */
const RADIAL = [
  (x: number) => Math.exp(-x),
  (x: number) => (2 - x) * Math.exp(-x / 2),
  (x: number) => (1 - (2 * x) / 3 + (2 * x * x) / 27) * Math.exp(-x / 3),
];

function radialTable(l: number, { radial, diffusivity }: Projection, reach: number): RadialTable {
  // Twelve points in each period of the fastest Bessel function.
  const step = Math.min(0.5 / reach, 0.1 / diffusivity);
  const radii = Array.from(
    { length: Math.ceil((16 * radial) / diffusivity / step) },
    (_, i) => (i + 0.5) * step,
  );
  const values = radii.map((r) => r * RADIAL[radial - 1](diffusivity * r));
  const scale = Math.sqrt(step / values.reduce((sum, value) => sum + value ** 2, 0));
  return besselTable(
    l,
    radii,
    values.map((value, i) => scale * radii[i] * value),
    reach,
  );
}

export function projector(
  reader: StateReader,
  orbitals: readonly Projection[],
): (point: number, own: PointStates) => ComplexMatrix {
  const tables = new Map<string, RadialTable>();
  let reach = 0;
  return (point, own) => {
    const { count } = own;
    const { vectors, lengths } = reader.momenta(point, own);
    if (reader.reachFor(lengths) !== reach) {
      reach = reader.reachFor(lengths);
      tables.clear();
    }
    const known = new Map<string, Float64Array>();
    const once = (key: string, make: () => Float64Array) =>
      known.get(key) ?? known.set(key, make()).get(key)!;
    const radialPart = (l: number, orbital: Projection) => {
      const key = [l, orbital.radial, orbital.diffusivity].join();
      if (!tables.has(key)) tables.set(key, radialTable(l, orbital, reach));
      const table = tables.get(key)!;
      return once(key, () => lengths.map((q) => interpolate(table, q)));
    };
    const direction = ([x, y, z]: readonly number[]) =>
      once(`along ${[x, y, z]}`, () =>
        lengths.map(
          (q, g) => q && (x * vectors[3 * g] + y * vectors[3 * g + 1] + z * vectors[3 * g + 2]) / q,
        ),
      );

    const trial = reader.room('trial', own.matrix.rows, orbitals.length);
    trial.data.fill(0);
    orbitals.forEach((orbital, column) => {
      const phases = once(`at ${orbital.site}`, () => reader.phases(point, own, orbital.site));
      const values = new Float64Array(2 * count);
      for (const { l, polynomial } of harmonicParts(orbital)) {
        const [radial, part] = [radialPart(l, orbital), new Float64Array(2 * count)];
        for (const [coefficient, variables] of polynomial) {
          const factors = [...variables].map((name) => direction(orbital.axes['xyz'.indexOf(name)]));
          for (let g = 0; g < count; g++) {
            let value = coefficient * radial[g];
            for (const factor of factors) value *= factor[g];
            part[2 * g] += value * phases[2 * g];
            part[2 * g + 1] += value * phases[2 * g + 1];
          }
        }
        addScaled(values, [[1, 0, -1, 0][l], [0, -1, 0, 1][l]], part);
      }
      const [upper, lower] = reader.spinors === 2 ? spinor(orbital.spin!) : [1];
      addScaled(trial.data.subarray(2 * column * trial.rows), [upper, 0], values);
      if (lower)
        addScaled(trial.data.subarray(2 * (column * trial.rows + count)), [lower[0], lower[1]], values);
    });
    return reader.algebra
      .overlap(own.matrix, trial, reader.room('projections', own.matrix.columns, orbitals.length))
      .copy();
  };
}
