// H = −Σ_i<j J_ij e_i·e_j + K_ij (e_i·e_j)², fitted around each canting angle (supplement, section D).
// A parabola in cos θ through three neighbouring angles gives a₁ and a₂ for each order, and then
// Σ_s bonds_s (J_s, K_s) = −(a₁, a₂).
import { DEGREE, info, type Note, type Quantity } from '@hall/core';
import { parseOptions } from '@hall/core/options';
import { inverse, Matrix } from 'ml-matrix';
import type { DftResult, DftSystem } from '../types.js';
import { type CantedOrder, cantedOrders, neighbourShells } from './canted-orders.js';
import { cantedTargets, dftSupercell, magneticAtoms, withSpinors } from './magnets.js';
import { EXCHANGE_OPTIONS, type ExchangeOptions } from './options.js';
import { asBegun, notesOf, scanResults } from './scan.js';
import { meanSize } from './surface.js';

/** The shells beyond the fitted ones whose share in those is reported. */
const FURTHER_SHELLS = 3;

export interface ExchangeFit {
  /** All but the first and the last angle. */
  readonly centres: Quantity<number[]>;
  /** `value[centre][shell]`, for unit vectors and each pair once. A positive J aligns. */
  readonly bilinear: Quantity<number[][]>;
  readonly biquadratic: Quantity<number[][]>;
  /** `value[shell]`: J from the first and the last angle alone. For 0° and 180° this is the usual energy mapping. */
  readonly mapped: Quantity<number[]>;
}

export interface LocalExchange extends ExchangeFit {
  readonly schema: 'hall/dft-exchange/1';
  readonly angles: Quantity<readonly number[]>;
  readonly distances: Quantity<number[]>;
  /** Their `canted` atoms count in the supercell. */
  readonly orders: readonly CantedOrder[];
  /** `value[order][angle]`, of the supercell. */
  readonly energy: Quantity<number[][]>;
  /** `value[order][angle]`: the mean size over the magnetic atoms. */
  readonly moment: Quantity<number[][]>;
  readonly runs: readonly (readonly DftResult[])[];
  readonly notes: readonly Note[];
}

/** From `bonds[order][shell]`, a square matrix, and `energies[order][angle]` in eV. */
export function fitExchange(
  bonds: readonly (readonly number[])[],
  angles: readonly number[],
  energies: readonly (readonly number[])[],
): ExchangeFit {
  const x = angles.map((angle) => Math.cos(DEGREE * angle));
  const solver = inverse(new Matrix(bonds.map((row) => [...row])));
  const inShells = (of: (row: readonly number[]) => number) =>
    solver
      .mmul(Matrix.columnVector(energies.map(of)))
      .mul(-1000)
      .to1DArray();
  const slope = (row: readonly number[], a: number, b: number) => (row[b] - row[a]) / (x[b] - x[a]);
  const curvature = (row: readonly number[], i: number) =>
    (slope(row, i, i + 1) - slope(row, i - 1, i)) / (x[i + 1] - x[i - 1]);
  const centres = [...angles.keys()].slice(1, -1);
  return {
    centres: { unit: '°', value: centres.map((i) => angles[i]) },
    bilinear: {
      unit: 'meV',
      value: centres.map((i) =>
        inShells((row) => slope(row, i - 1, i) - curvature(row, i) * (x[i - 1] + x[i])),
      ),
    },
    biquadratic: { unit: 'meV', value: centres.map((i) => inShells((row) => curvature(row, i))) },
    mapped: { unit: 'meV', value: inShells((row) => slope(row, 0, angles.length - 1)) },
  };
}

/** A few orders cannot tell a fitted shell from all further ones. */
function aliasingNotes(orders: readonly CantedOrder[]): Note[] {
  const fitted = orders.length;
  const shares = inverse(new Matrix(orders.map(({ bonds }) => bonds.slice(0, fitted)))).mmul(
    new Matrix(orders.map(({ bonds }) => bonds.slice(fitted))),
  );
  const sums = shares.to2DArray().flatMap((row, shell) => {
    const terms = row
      .map((share) => Number(share.toFixed(2)))
      .map((share, i) =>
        share
          ? ` ${share < 0 ? '−' : '+'} ${Math.abs(share) === 1 ? '' : `${Math.abs(share)} `}J${fitted + i + 1}`
          : '',
      );
    return terms.some(Boolean) ? [`J${shell + 1} stands for J${shell + 1}${terms.join('')}`] : [];
  });
  return sums.length
    ? [
        info(
          'further-shells',
          `Up to shell ${fitted + FURTHER_SHELLS}, ${sums.join('; ')}. The same holds for K.`,
        ),
      ]
    : [];
}

function softnessNotes(sizes: readonly number[]): Note[] {
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  const message = `The moments range from ${least.toFixed(2)} to ${most.toFixed(2)} μB, so J and K include the energy of that change. Give their \`size\` to leave it out.`;
  return least < 0.9 * most ? [info('soft-moments', message)] : [];
}

async function exchangeOf(given: DftSystem, options: ExchangeOptions): Promise<LocalExchange> {
  const { angles, shells: fitted, supercell, size } = parseOptions(EXCHANGE_OPTIONS, options);
  const inCell = magneticAtoms(given, options);
  const { system, origins } = await dftSupercell(withSpinors(given), supercell);
  const magnetic = [...origins.keys()].filter((atom) => inCell.includes(origins[atom].atom));
  const shells = neighbourShells(
    system.lattice,
    magnetic.map((atom) => system.atoms[atom].position),
    fitted + FURTHER_SHELLS,
  );
  const counted = cantedOrders(shells, magnetic.length, fitted);
  const orders = counted.map(({ canted, bonds }) => ({
    canted: canted.map((i) => magnetic[i]),
    bonds: bonds.slice(0, fitted),
  }));
  // All orders share the angle 0.
  const shared = angles[0] === 0 ? 1 : 0;
  const points = orders.flatMap(({ canted }, order) =>
    angles.slice(order && shared).map((angle) => ({
      constraint: { moments: cantedTargets(origins.length, magnetic, canted, angle, size) },
    })),
  );
  const results = await scanResults(system, points, options);
  const runs = orders.map((_, order) =>
    angles.map((_, i) => results[i < shared ? 0 : order * (angles.length - shared) + i]),
  );
  const energies = runs.map((row) => row.map(({ energy }) => energy.value));
  const sizes = runs.map((row) => row.map((run) => meanSize(run, magnetic)));
  const mixesKinds = shells.slice(0, fitted).some((pairs) => {
    const element = (i: number) => system.pseudopotentials[system.atoms[magnetic[i]].species].element;
    return new Set(pairs.map(({ from, to }) => [element(from), element(to)].sort().join())).size > 1;
  });
  return {
    schema: 'hall/dft-exchange/1',
    angles: { unit: '°', value: angles },
    distances: { unit: 'Å', value: shells.slice(0, fitted).map(([{ distance }]) => distance) },
    orders,
    ...fitExchange(
      orders.map(({ bonds }) => bonds),
      angles,
      energies,
    ),
    energy: { unit: 'eV', value: energies },
    moment: { unit: 'μB', value: sizes },
    runs,
    notes: [
      ...notesOf(results),
      ...softnessNotes(sizes.flat()),
      ...aliasingNotes(counted),
      ...(mixesKinds
        ? [
            info(
              'mixed-shell',
              'A shell has bonds of one length between different elements, which share one J and K.',
            ),
          ]
        : []),
    ],
  };
}

export function localExchange(system: DftSystem, options: ExchangeOptions = {}): Promise<LocalExchange> {
  return asBegun(system, (chosen) => exchangeOf(chosen, options));
}
