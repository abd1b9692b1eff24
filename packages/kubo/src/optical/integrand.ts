// [Chen] Eq. 18, with A_nm = i v_nm/Δ and Δ = E_m − E_n. Taking each pair of bands once,
// σ_ab(ω) = −i (e²/ħ) (g/NV) Σ_k Σ_{n<m} (S_ab (G₊ + G₋) + i A_ab (G₊ − G₋)),
// where S + iA = (f_n − f_m) v^a_nm v^b_mn / Δ and G± = 1/(±Δ − ħω − iη).
import type { Backend } from '@hall/linalg';
import { createBatch, type FourierTable } from '@hall/linalg/kernels';
import { GROUPS, type Integrand } from '@hall/zone';
import { BandStates } from '../band-states.js';
import { KERNELS } from '../kernels/index.js';
import { EVEN_STRENGTHS, STRENGTHS } from '../kernels/transitions.js';
import { weightingReach } from '../level-sums.js';
import type { BandSurvey } from '../survey/band-survey.js';
import { EdgeGauge } from './edge-gauge.js';

/** The transitions that go to the kernel at once. */
const LIST_LENGTH = 256;
const ENTRY = 1 + STRENGTHS;

/** The axes a and b of each strength. */
// prettier-ignore
const AXES = [[0, 0], [1, 1], [2, 2], [1, 2], [2, 0], [0, 1], [1, 2], [2, 0], [0, 1]];

/** The real and imaginary parts of the symmetric tensor, then those of the antisymmetric one. */
export const OPTICAL_COMPONENTS = 36;

export interface OpticalSetup {
  readonly table: FourierTable;
  readonly frequencies: readonly number[];
  readonly fermi: number;
  readonly thermalEnergy: number;
  readonly broadening: number;
  readonly gaussian: boolean;
  readonly highestEnergy: number;
  readonly degeneracy: number;
  readonly position: boolean;
  /** Present if errors are to be predicted. */
  readonly gauge?: BandSurvey;
}

/** From [group][strength][re, im][frequency] to [group][frequency][component], with `room` zeros after them. */
function toTensors(lines: Float64Array, rowLength: number, frequencies: number, room = 0): Float64Array {
  const sums = new Float64Array(GROUPS * frequencies * OPTICAL_COMPONENTS + room);
  for (let group = 0; group < GROUPS; group++) {
    AXES.forEach(([a, b], strength) => {
      const row = 2 * rowLength * (group * STRENGTHS + strength);
      const isEven = strength < EVEN_STRENGTHS;
      for (let frequency = 0; frequency < frequencies; frequency++) {
        const [re, im] = [lines[row + frequency], lines[row + rowLength + frequency]];
        const at = (group * frequencies + frequency) * OPTICAL_COMPONENTS + (isEven ? 0 : 18);
        sums[at + 3 * b + a] = isEven ? im : -re;
        sums[at + 3 * a + b] = isEven ? im : re;
        sums[at + 9 + 3 * b + a] = isEven ? -re : -im;
        sums[at + 9 + 3 * a + b] = isEven ? -re : im;
      }
    });
  }
  return sums;
}

export function createIntegrand(setup: OpticalSetup, backend: Backend): Integrand {
  const { table, fermi, thermalEnergy, highestEnergy, position } = setup;
  const workspace = backend.createWorkspace();
  const batch = createBatch(workspace, table.order);
  const { order, lanes } = batch;
  const states = new BandStates(batch, table, { ...setup, lean: true });
  const rowLength = workspace.lanes * Math.ceil(setup.frequencies.length / workspace.lanes);
  const [frequencies, list, lines] = [rowLength, LIST_LENGTH * ENTRY, GROUPS * 2 * STRENGTHS * rowLength].map(
    (length) => workspace.allocate(length),
  );
  frequencies.reals.set(setup.frequencies);
  const addLines = workspace.kernels(KERNELS)[setup.gaussian ? 'addGaussianLines' : 'addLorentzianLines'];
  const reach = weightingReach({ shape: 'fermi', width: thermalEnergy });
  const axisStep = 2 * lanes * order * order;
  const edgeGauge = setup.gauge && new EdgeGauge(states, setup, setup.gauge);
  const fillings = new Float64Array(order);

  function filling(excess: number): number {
    if (Math.abs(excess) > reach) return excess < 0 ? 1 : 0;
    return thermalEnergy > 0 ? 1 / (1 + Math.exp(excess / thermalEnergy)) : 0.5;
  }

  /** Adds `size` × conj(v_a) v_b for the element of v_x that lies at `x`. */
  function addStrengths(entries: Float64Array, at: number, size: number, x: number): void {
    const v = states.velocities.reals;
    const y = x + axisStep;
    const z = y + axisStep;
    // prettier-ignore
    const xRe = v[x], xIm = v[x + lanes], yRe = v[y], yIm = v[y + lanes], zRe = v[z], zIm = v[z + lanes];
    entries[at + 1] += size * (xRe * xRe + xIm * xIm);
    entries[at + 2] += size * (yRe * yRe + yIm * yIm);
    entries[at + 3] += size * (zRe * zRe + zIm * zIm);
    entries[at + 4] += size * (yRe * zRe + yIm * zIm);
    entries[at + 5] += size * (zRe * xRe + zIm * xIm);
    entries[at + 6] += size * (xRe * yRe + xIm * yIm);
    entries[at + 7] += size * (yRe * zIm - yIm * zRe);
    entries[at + 8] += size * (zRe * xIm - zIm * xRe);
    entries[at + 9] += size * (xRe * yIm - xIm * yRe);
  }

  /** Empties the list into the spectrum of a group. */
  function flush(count: number, group: number): 0 {
    const target = lines.address + 16 * STRENGTHS * rowLength * group;
    addLines(count, list.address, 8 * rowLength, frequencies.address, target, setup.broadening);
    return 0;
  }

  function addPoint(lane: number, weight: number, group: number): void {
    const [energies, entries] = [states.energies.reals, list.reals];
    for (let n = 0; n < order; n++) fillings[n] = filling(energies[n * lanes + lane] - fermi);
    let count = 0;
    for (let first = 0, end = 0; first < order && fillings[first] > 0; first = end) {
      const energy = energies[first * lanes + lane];
      while (end < order && energies[end * lanes + lane] === energy) end++;
      for (let m = end; m < order && energies[m * lanes + lane] <= highestEnergy; m++) {
        if (fillings[first] === fillings[m]) continue;
        const gap = energies[m * lanes + lane] - energy;
        // The transitions between two degenerate groups are one line.
        if (count === 0 || entries[(count - 1) * ENTRY] !== gap) {
          if (count === LIST_LENGTH) count = flush(count, group);
          entries[count * ENTRY] = gap;
          for (let s = 1; s < ENTRY; s++) entries[count * ENTRY + s] = 0;
          count++;
        }
        const size = (weight * (fillings[first] - fillings[m])) / gap;
        for (let n = first; n < end; n++)
          addStrengths(entries, (count - 1) * ENTRY, size, 2 * lanes * (n * order + m) + lane);
      }
    }
    flush(count, group);
  }

  return {
    sum(points) {
      const { k, weights, groups, cell } = points;
      const gauge = cell && edgeGauge;
      gauge?.setBlock(points);
      lines.reals.fill(0);
      for (let first = 0; first < weights.length; first += lanes) {
        const count = Math.min(lanes, weights.length - first);
        states.solveAt(k, first, count);
        states.select(states.bandsUpTo(fermi + reach, count), count, false, gauge?.sample.draw(first, count));
        if (states.bands === 0) continue;
        states.respond(position, 'hall');
        for (let lane = 0; lane < count; lane++) {
          addPoint(lane, weights[first + lane], groups[first + lane]);
          if (gauge?.sample.factors[lane])
            gauge.measure(lane, weights[first + lane], cell!.share * cell!.images(first + lane));
        }
      }
      const sums = toTensors(lines.reals, rowLength, setup.frequencies.length, gauge?.rows.length);
      gauge?.rows.flushTo(sums);
      return { sums };
    },
  };
}
