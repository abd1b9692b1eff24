// The orbital Hall effect over all states, as two operators of the model. With j^c_a = {v_a, L_c}/2,
//   Ω_n = −2 Im Σ_m ⟨n| j^c_a |m⟩ ⟨m| v_b |n⟩/(E_m − E_n)².
// The model has the frozen states m exactly, so those terms need only the true j between its functions. The states
// above the frozen window it has in part or not at all. What they lack is smooth in k: the remainder is i(M − M†) with
//   M_nn′ = ⟨n| j^c_a [Σ_true − Σ_model] |m⟩⟨m|/(E_m − E_n′)² v_b |n′⟩,   both sums above the frozen window.
import {
  breathe,
  type CompleteCurrent,
  InputError,
  type RealSpaceOperator,
  type StateOrigin,
} from '@hall/core';
import { ComplexMatrix, hermitianEigensystem, multiply } from '@hall/linalg';
import { emptyMatrices } from '../checkpoint/gauge.js';
import type { MeshMatrices } from '../checkpoint/k-mesh.js';
import type { WannierOptions } from '../construct/options.js';
import { submatrix } from '../construct/problem.js';
import { checkMemory } from '../memory.js';
import { checksum, eachPoint, type PassOptions } from './each-point.js';
import type { StateGauge } from './gauge.js';
import { combined, imageOf, tensorImage } from './images.js';
import { modelVelocity, type MovingModel } from './model-velocity.js';
import { sphereMoment } from './moments.js';

/** Nine of the current, then 27 of the remainder. */
const OPERATORS = 36;

const AXES = [0, 1, 2];

interface Limits {
  /** The top of the frozen window. */
  readonly top: number;
  /** E_n′ is held at this, well below that top, so that the remainder stays finite and smooth for all bands. */
  readonly highestLevel: number;
}

function limitsOf({ reader: { states }, report }: StateGauge): Limits {
  const windows = report.windows?.value;
  if (!windows) return { top: Infinity, highestLevel: Infinity };
  const [bottom, top] = windows.frozen ?? [Infinity, -Infinity];
  const { fermiEnergy = Infinity, energies, name } = states;
  const lowest = Math.min(...energies.map((levels) => levels[levels.length - report.bands]));
  if (bottom <= lowest && top > fermiEnergy) return { top, highestLevel: (fermiEnergy + top) / 2 };
  throw new InputError(
    'the complete orbital current needs a frozen window from the lowest band to above the Fermi level',
    'Give projections for all of those bands (`projections`), or leave out the deep ones (`exclude`).',
    { file: name },
  );
}

/** v_mn/(E_m − ε_n)² for the rows above `top`, and zero for the others. */
function overGaps(
  v: ComplexMatrix,
  energies: Float64Array,
  levels: Float64Array,
  top: number,
): ComplexMatrix {
  const data = v.data.map((value, at) => {
    const [m, n] = [(at >> 1) % v.rows, Math.floor((at >> 1) / v.rows)];
    return energies[m] > top ? value / (energies[m] - levels[n]) ** 2 : 0;
  });
  return new ComplexMatrix(v.rows, v.columns, data);
}

interface AtOrigin {
  /** The model's eigenstates, as columns in the bands. */
  readonly states: ComplexMatrix;
  /** Between those. */
  readonly operators: readonly ComplexMatrix[];
}

async function atOrigin(
  { reader, checkpoint }: StateGauge,
  model: MovingModel,
  momentOf: ReturnType<typeof sphereMoment>,
  point: number,
  { top, highestLevel }: Limits,
  pause: () => Promise<void>,
  options: WannierOptions,
): Promise<AtOrigin> {
  const times = (a: ComplexMatrix, b: ComplexMatrix) => multiply(a, b, options);
  const { hamiltonian, velocity } = modelVelocity(model, reader.mesh.kPoints[point], options);
  const { values, vectors } = hermitianEigensystem(hamiltonian, options);
  const [size, states] = [values.length, times(checkpoint.gauge[point], vectors)];
  const levels = values.map((energy) => Math.min(energy, highestLevel));
  const energies = Float64Array.from(reader.bands, (band) => reader.states.energies[point][band]);
  const own = await reader.load(point);
  const bands = own.matrix.copy();
  const { resolvent, velocity: applied } = await reader.states.hamiltonian!(point);
  const asColumns = (data: Float64Array) => new ComplexMatrix(bands.rows, size, data);
  const kets = times(bands, states).data;
  const moved = AXES.map((a) => applied(a, kets));
  const operators: ComplexMatrix[] = [];
  for (const b of AXES) {
    // The true sum over m: the computed bands one by one, and all others by the resolvent.
    const computed = times(
      bands,
      overGaps(times(bands.adjoint(), asColumns(moved[b])), energies, levels, top),
    );
    const others = asColumns(await resolvent(await resolvent(moved[b], levels), levels));
    const perturbed = combined([computed, 1], [others, 1]).data;
    const ofModel = overGaps(times(vectors.adjoint(), times(velocity[b], vectors)), values, levels, top);

    const parts = [kets, ...moved, perturbed, ...AXES.map((a) => applied(a, perturbed))];
    const matrix = reader.room('currents', bands.rows, parts.length * size);
    parts.forEach((part, at) => matrix.data.set(part, at * part.length));
    (await momentOf(point, { ...own, matrix }, pause)).forEach((moment, c) => {
      const block = (row: number, column: number) => submatrix(moment, row * size, size, column * size, size);
      for (const a of AXES) {
        const current = combined([block(1 + a, 0), 1 / 2], [block(0, 1 + a), 1 / 2]);
        const M = combined([block(1 + a, 4), 1 / 2], [block(0, 5 + a), 1 / 2], [times(current, ofModel), -1]);
        operators[3 * c + a] = current;
        operators[9 + 9 * c + 3 * a + b] = combined([M, 0, 1], [M.adjoint(), 0, -1]);
      }
    });
  }
  return { states, operators };
}

/** In the Wannier gauge of a point that an operation reaches. Both tensors are even in time. */
function atImage(
  { states, operators }: AtOrigin,
  origin: StateOrigin,
  gauge: ComplexMatrix,
  options: WannierOptions,
): ComplexMatrix[] {
  const kets = multiply(imageOf(states, origin).adjoint(), gauge, options);
  const bras = kets.adjoint();
  return [operators.slice(0, 9), operators.slice(9)]
    .flatMap((tensor) => tensorImage(tensor, origin, 1))
    .map((one) => multiply(bras, multiply(one, kets, options), options));
}

/** `observable` takes matrices on the mesh to real space. */
export async function completeCurrent(
  made: StateGauge,
  model: MovingModel,
  radii: Readonly<Record<string, number>>,
  observable: (matrices: MeshMatrices) => RealSpaceOperator,
  options: PassOptions,
): Promise<CompleteCurrent> {
  const { reader, checkpoint } = made;
  const { origins, name } = reader.states;
  const limits = limitsOf(made);
  const bytes =
    OPERATORS * (16 * checkpoint.points * checkpoint.size ** 2 + 8 * model.hamiltonian.values.length);
  checkMemory(bytes, 'the complete orbital current', options, { file: name });
  const matrices = Array.from({ length: OPERATORS }, () => emptyMatrices(checkpoint));
  const momentOf = sphereMoment(reader, radii);
  const numbers = [
    ...checkpoint.gauge.map(({ data }) => data),
    ...(model.position ?? []).map(({ values }) => values),
  ];
  await eachPoint(
    reader,
    {
      name: 'current',
      inputs: [radii, limits, numbers.map(checksum)],
      points: [...new Set(origins!.map(({ point }) => point))],
      async compute(point, pause) {
        const { states, operators } = await atOrigin(made, model, momentOf, point, limits, pause, options);
        return [states, ...operators];
      },
      async use(point, [states, ...operators], pause) {
        for (const [image, origin] of origins!.entries()) {
          if (origin.point !== point) continue;
          atImage({ states, operators }, origin, checkpoint.gauge[image], options).forEach(({ data }, at) =>
            checkpoint.mesh.store(matrices[at], image, data),
          );
          await pause();
        }
      },
    },
    options,
  );
  const operators: RealSpaceOperator[] = [];
  for (const matrix of matrices) {
    await breathe(options.signal);
    operators.push(observable(matrix));
  }
  return {
    current: operators.slice(0, 9),
    remainder: operators.slice(9),
    ...(limits.highestLevel < Infinity && { highestLevel: limits.highestLevel }),
  };
}
