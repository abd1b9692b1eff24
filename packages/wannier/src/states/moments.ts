// S, and L about each atom inside its sphere. There ψ = Σ_lm R_lm(r) Y_lm(r̂), with
//   R_lm(r) = (4π i^l/√Ω) Σ_G c_G exp(iq·τ) j_l(qr) Y_lm(q̂)*,   and   L = Σ_l ∫ r² dr R_lm′* ⟨l m′| L |l m⟩ R_lm.
import { type BlochStates, BOHR, determinant } from '@hall/core';
import { besselTable, interpolate, type RadialTable, sphericalWaves } from '@hall/core/radial';
import { addScaled, ComplexMatrix, type KernelOptions, multiply } from '@hall/linalg';
import { gaussLegendre } from './gauss-legendre.js';
import { tensorImage } from './images.js';
import type { PointStates, StateReader } from './reader.js';

/** With 6 the orbital Hall conductivity of Cu and V changes by under 0.1%. */
const HIGHEST_L = 4;

/** The rows of `amplitudes` run over l from 1, then the radii, then m. Writes L₊ and L_z of them. */
function applyLadder(
  amplitudes: Float64Array,
  length: number,
  nodes: number,
  raised: Float64Array,
  weighted: Float64Array,
): void {
  for (let at = 0; at < length;) {
    for (let l = 1; l <= HIGHEST_L; l++) {
      for (let node = 0; node < nodes; node++) {
        for (let m = -l; m <= l; m++, at += 2) {
          const factor = Math.sqrt(l * (l + 1) - m * (m - 1));
          for (let part = at; part < at + 2; part++) {
            raised[part] = m > -l ? factor * amplitudes[part - 2] : 0;
            weighted[part] = m * amplitudes[part];
          }
        }
      }
    }
  }
}

/** L_x, L_y and L_z in units of ħ between the columns of a point's states. */
export function sphereMoment(
  reader: StateReader,
  radii: Readonly<Record<string, number>>,
): (point: number, own: PointStates, pause: () => Promise<void>) => Promise<ComplexMatrix[]> {
  const { states, algebra, spinors } = reader;
  const factor = (4 * Math.PI) / Math.sqrt(Math.abs(determinant(states.lattice)) / BOHR ** 3);
  /** By species, as [l − 1][node]. Each holds the root of its node's weight. */
  const tables = new Map<string, RadialTable[][]>();
  let reach = 0;
  function tabulate(radius: number): RadialTable[][] {
    // The states have little weight near their cutoff.
    const nodes = gaussLegendre(Math.ceil(0.25 * reach * radius) + 3).map(([x, weight]) => [
      (radius * (x + 1)) / 2,
      (radius * weight) / 2,
    ]);
    return Array.from({ length: HIGHEST_L }, (_, i) =>
      nodes.map(([r, weight]) => besselTable(i + 1, [r], [factor * r * Math.sqrt(weight)], reach)),
    );
  }
  return async (point, own, pause) => {
    const { count, matrix } = own;
    const size = matrix.columns;
    const { vectors, lengths } = reader.momenta(point, own);
    if (reader.reachFor(lengths) !== reach) {
      reach = reader.reachFor(lengths);
      for (const [label, radius] of Object.entries(radii)) tables.set(label, tabulate(radius / BOHR));
    }
    const ones = new Float64Array(count).fill(1);
    const harmonics = Array.from({ length: HIGHEST_L }, (_, i) => sphericalWaves(i + 1, vectors, ones));
    const [raising, z] = [new ComplexMatrix(size), new ComplexMatrix(size)];
    for (const [label, ofSpecies] of tables) {
      const nodes = ofSpecies[0].length;
      const partial = reader.room('partial waves', count, nodes * HIGHEST_L * (HIGHEST_L + 2));
      let at = 0;
      ofSpecies.forEach((ofL, i) =>
        ofL.forEach((table) => {
          const [radial, target] = [lengths.map((q) => interpolate(table, q)), partial.data];
          for (const harmonic of harmonics[i])
            for (let j = 0; j < 2 * count; j++) target[at++] = radial[j >> 1] * harmonic[j];
        }),
      );
      // Each spin of a state is a column of its own here, and both are rows again in the sums.
      const moved = reader.room('about the atom', count, spinors * size);
      const [amplitudes, raised, weighted] = ['amplitudes', 'raised', 'weighted'].map((name) =>
        reader.room(name, spinors * partial.columns, size),
      );
      const product = reader.room('moment', size, size);
      for (const { position } of states.atoms.filter(({ species }) => species === label)) {
        await pause();
        const [phases, source, target] = [reader.phases(point, own, position), matrix.data, moved.data];
        for (let j = 0; j < 2 * count * moved.columns;)
          for (let g = 0; g < 2 * count; g += 2, j += 2) {
            target[j] = phases[g] * source[j] + phases[g + 1] * source[j + 1];
            target[j + 1] = phases[g] * source[j + 1] - phases[g + 1] * source[j];
          }
        algebra.overlap(partial, moved, amplitudes.reshaped(partial.columns, moved.columns));
        applyLadder(amplitudes.data, 2 * amplitudes.rows * size, nodes, raised.data, weighted.data);
        for (const [sum, kets] of [
          [raising, raised],
          [z, weighted],
        ] as const)
          addScaled(sum.data, [1, 0], algebra.overlap(amplitudes, kets, product).data);
      }
    }
    return [...fromRaising(raising), z];
  };
}

/** L between the functions of each point, from that between the bands of its origin. Absent where that saves nothing. */
export function momentByImages(
  reader: StateReader,
  radii: Readonly<Record<string, number>>,
  gauge: readonly ComplexMatrix[],
  options: KernelOptions,
): ((point: number, pause: () => Promise<void>) => Promise<ComplexMatrix[]>) | undefined {
  const { origins, species, kPoints } = reader.states;
  if (!origins || reader.mesh.kPoints !== kPoints) return undefined;
  const [{ rows: bands, columns: functions }] = gauge;
  const computed = new Set(origins.map(({ point }) => point)).size;
  if (computed * bands > origins.length * functions || !hasEqualSpheres(species, radii)) return undefined;
  const [momentOf, known] = [sphereMoment(reader, radii), new Map<number, ComplexMatrix[]>()];
  return async (image, pause) => {
    const { point } = origins[image];
    if (!known.has(point)) known.set(point, await momentOf(point, await reader.load(point), pause));
    const bras = gauge[image].adjoint();
    return tensorImage(known.get(point)!, origins[image], -1).map((one) =>
      multiply(bras, multiply(one, gauge[image], options), options),
    );
  };
}

/** Symmetry may take the atoms of one label to those of another of the same element. */
export function hasEqualSpheres(
  species: BlochStates['species'],
  radii: Readonly<Record<string, number>>,
): boolean {
  const labels = Object.keys(radii);
  return labels.every((a) =>
    labels.every((b) => species[a].element !== species[b].element || radii[a] === radii[b]),
  );
}

/** (O₊ + O₊†)/2 and (O₊ − O₊†)/2i. */
function fromRaising(raising: ComplexMatrix): ComplexMatrix[] {
  const [x, y] = [new ComplexMatrix(raising.rows), new ComplexMatrix(raising.rows)];
  [raising, raising.adjoint()].forEach(({ data }, i) => {
    addScaled(x.data, [0.5, 0], data);
    addScaled(y.data, [0, i - 0.5], data);
  });
  return [x, y];
}

/** S_x, S_y and S_z in units of ħ between the columns of a point's spinors. */
export function spinMatrices(reader: StateReader, { count, matrix }: PointStates): ComplexMatrix[] {
  const [up, down] = [matrix.part(0, count), matrix.part(count, count)];
  const product = (a: typeof up, b: typeof up) =>
    reader.algebra.overlap(a, b, reader.room('moment', matrix.columns, matrix.columns)).copy();
  const [z, lower] = [product(up, up), product(down, down)];
  z.data.forEach((value, at) => (z.data[at] = (value - lower.data[at]) / 2));
  return [...fromRaising(product(up, down)), z];
}
