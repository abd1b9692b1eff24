// Predicts the scatter in the lowest transitions, between the highest full band and the next. They decide the
// spectrum near the absorption edge, where they come from so small a part of the zone that a mesh can miss it.
import type { KPoints } from '@hall/zone';
import type { BandStates } from '../band-states.js';
import { aliasing, reachOf } from '../resolution/aliasing.js';
import { sizeOfCell, type CellSize } from '../resolution/cell-size.js';
import { LEAST_MASS } from '../resolution/cone-flux.js';
import { Cone } from '../resolution/cone.js';
import { LocalBands } from '../resolution/local-bands.js';
import { MISSED, RowErrors, VARIANCE } from '../resolution/row-errors.js';
import { PointSample } from '../resolution/sample.js';
import type { BandSurvey } from '../survey/band-survey.js';

/** The real and imaginary parts of the symmetric tensor, then those of the antisymmetric one. */
const TENSORS = 4;

/** The next transitions are taken to scatter as much again. */
const NEAR_PAIRS = 2;

interface Lines {
  readonly frequencies: readonly number[];
  readonly fermi: number;
  readonly broadening: number;
  readonly highestEnergy: number;
}

export class EdgeGauge {
  readonly rows: RowErrors;
  readonly sample: PointSample;
  private readonly bands: LocalBands;
  private readonly cone = new Cone();
  private size!: CellSize;

  constructor(
    private readonly states: BandStates,
    private readonly lines: Lines,
    private readonly survey: BandSurvey,
  ) {
    this.rows = new RowErrors(lines.frequencies, TENSORS);
    this.sample = new PointSample(states, survey);
    this.bands = new LocalBands(states);
  }

  setBlock(points: KPoints): void {
    this.bands.setCell(points.cell!);
    this.size = sizeOfCell(points.cell!);
    this.sample.setBlock(points, this.size);
  }

  /** `orbit` is the share of the zone in the cells that err like the point's. */
  measure(lane: number, ownWeight: number, orbit: number): void {
    const { states, bands, rows } = this;
    const { fermi, broadening, highestEnergy } = this.lines;
    const weight = ownWeight * this.sample.factors[lane];
    const above = bands.read(lane, states.bandsUpTo(fermi, lane + 1, lane));
    if (above === 0 || !(bands.energies[above] < highestEnergy)) return;
    const gap = bands.energies[above] - bands.energies[above - 1];
    bands.measureSwing(above - 1);
    bands.measureSwing(above);
    bands.describeGap(above - 1, this.cone);
    const { u } = this.cone;
    const swing = 2 * Math.sqrt(u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
    const known = this.survey.gaps.find((own) => own.bands === bands.starts[above]);
    const leastGap = known ? known.to - known.from : 0;
    const [even, odd] = this.strengths(lane, above);
    if (this.size.dimensions > 1 && this.cone.locate(gap / 2)) this.addCone(above, leastGap, weight, odd);

    const reach = reachOf(broadening, swing);
    if (!(swing > 0 && rows.open(Math.max(gap - reach, leastGap - 2 * broadening), gap + reach))) return;
    // A line has the area π (f_n − f_m) v^a_nm v^b_mn / Δ, whose even part is real and whose odd part imaginary.
    const area = Math.PI / Math.max(gap, swing / 2);
    const variance =
      (NEAR_PAIRS * weight * orbit * area * area * aliasing('lorentzian', broadening, swing)) / (2 * reach);
    for (let tensor = 0; tensor < TENSORS; tensor++)
      rows.add(tensor, VARIANCE, variance * (tensor < 2 ? even : odd));
  }

  /** A narrow gap 2m gives the antisymmetric tensor its Berry flux up to ħω = 2m, and 2m/ħω of that beyond. */
  private addCone(above: number, leastGap: number, weight: number, odd: number): void {
    const { cone, rows } = this;
    const { energies, starts } = this.bands;
    const { area, count, dimensions } = this.size;
    const mass = Math.max(cone.mass, leastGap / 2);
    if (mass < LEAST_MASS) return;
    const halfGap = (energies[above] - energies[above - 1]) / 2;
    const [distance, doubt] = [
      Math.abs(energies[above] - halfGap + cone.shift - this.lines.fermi),
      cone.doubt(count),
    ];
    const held =
      Math.min(1, mass / Math.max(distance - doubt, 0)) *
      (dimensions > 2 ? Math.min(1, (mass + doubt) / cone.tilt) : 1);
    // The cone's own Im v^a_nm v^b_mn is m s₁ s₂/ε. Where the bands have less, as in a pair that cancels, so has the flux.
    const found = (Math.sqrt(4.5 * odd) * halfGap * area) / (cone.mass * cone.steep * cone.shallow);
    const size = Math.min(starts[above] - starts[above - 1], found) || 0;
    const missed = (weight * size * held * cone.share * cone.unresolvedFlux(mass, 0)) / area;
    for (
      let [from, to] = [-Infinity, Math.max(4 * mass, this.lines.broadening)];
      from < 2 * cone.steep;
      [from, to] = [to, 2 * to]
    ) {
      if (!rows.open(from, to)) continue;
      for (const tensor of [2, 3]) rows.add(tensor, MISSED, (missed * 4 * mass) / to);
    }
  }

  /** The mean squares of the components of Re and Im Σ v^a_nm v^b_mn, between a group and the one below it. */
  private strengths(lane: number, group: number): [number, number] {
    const { order, lanes } = this.states.batch;
    const { starts } = this.bands;
    const [v, step] = [this.states.velocities.reals, 2 * lanes * order * order];
    let [even, odd] = [0, 0];
    for (let a = 0; a < 3; a++) {
      const b = (a + 1) % 3;
      let [square, cross] = [0, 0];
      for (let n = starts[group - 1]; n < starts[group]; n++) {
        for (let m = starts[group]; m < starts[group + 1]; m++) {
          const [x, y] = [
            2 * lanes * (n * order + m) + lane + a * step,
            2 * lanes * (n * order + m) + lane + b * step,
          ];
          square += v[x] * v[x] + v[x + lanes] * v[x + lanes];
          cross += v[x] * v[y + lanes] - v[x + lanes] * v[y];
        }
      }
      even += (square * square) / 9;
      odd += (2 * cross * cross) / 9;
    }
    return [even, odd];
  }
}
