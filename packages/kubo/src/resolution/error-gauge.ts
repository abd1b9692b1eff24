// Predicts from each point's bands what the mesh does not resolve: the scatter from Fermi surfaces and pockets
// that fall between its points, and the Berry flux of narrow gaps that it steps over.
import type { Weighting } from '@hall/linalg/internal';
import type { KPoints } from '@hall/zone';
import type { BandStates } from '../band-states.js';
import type { BandSurvey } from '../survey/band-survey.js';
import { aliasing, reachOf } from './aliasing.js';
import type { BandNorms } from './band-norms.js';
import { sizeOfCell, type CellSize } from './cell-size.js';
import { Cone, REACH } from './cone.js';
import { LocalBands } from './local-bands.js';
import { MISSED, RowErrors, VARIANCE } from './row-errors.js';
import { PointSample } from './sample.js';

/** A band quantity in one of the task's tensors. */
export interface GaugedTerm {
  readonly tensor: number;
  readonly quantity: number;
  /** Whether near bands have large and opposite values. */
  readonly isInterband: boolean;
  /** The most that a cone adds, in units of its Berry flux; 0 unless this is a curvature. */
  readonly coneSize: number;
}

export interface GaugePlan {
  readonly tensors: number;
  readonly weightings: readonly (Weighting & { readonly terms: readonly GaugedTerm[] })[];
  readonly survey: BandSurvey;
  /** Without velocities, each band's typical speed stands in. */
  readonly hasVelocity: boolean;
}

/** In eV. Bands that come closer touch, and hold no curvature. */
const LEAST_MASS = 2e-7;

/** The components over which cones that point every way spread their variance. */
const COMPONENTS = 6;

/** The steps, of two widths each, in which a thermal tail is followed into a gap. */
const TAIL_STEPS = 8;

/** Beside the edge of a band, the part of a point's variance that lies beyond half its reach. */
const FAR_SHARE = 0.1;

export class ErrorGauge {
  /** After `measure`: the most that cones add to each tensor at any level. */
  readonly missed: Float64Array;
  readonly rows: RowErrors;
  readonly sample: PointSample;
  private readonly bands: LocalBands;
  private readonly cone = new Cone();
  /** For each band, the energies that it is known not to pass. */
  private readonly floors: Float64Array;
  private readonly ceilings: Float64Array;
  private readonly hasCones: boolean;
  private size!: CellSize;
  private lane = 0;
  private weight = 0;
  private orbit = 0;

  constructor(
    states: BandStates,
    private readonly norms: BandNorms,
    private readonly plan: GaugePlan,
    private readonly settings: { readonly levels: readonly number[]; readonly broadening: number },
  ) {
    const { order } = states.batch;
    this.rows = new RowErrors(settings.levels, plan.tensors);
    this.missed = new Float64Array(plan.tensors);
    this.sample = new PointSample(states, plan.survey);
    this.bands = new LocalBands(states);
    [this.floors, this.ceilings] = [-Infinity, Infinity].map((end) => new Float64Array(order).fill(end));
    for (const { bands, to } of plan.survey.gaps) this.floors.fill(to, bands);
    for (const { bands, from } of plan.survey.gaps.toReversed()) this.ceilings.fill(from, 0, bands);
    this.hasCones = plan.weightings.some(({ terms }) => terms.some(({ coneSize }) => coneSize > 0));
  }

  setBlock(points: KPoints): CellSize {
    this.size = sizeOfCell(points.cell!);
    this.bands.setCell(points.cell!);
    this.sample.setBlock(points, this.size);
    return this.size;
  }

  /** The bands above the computed ones that cones need in the eigenbasis. */
  get bandsBeyond(): number {
    return this.hasCones && this.size.dimensions > 1 ? 1 : 0;
  }

  /** Up to where bands have to be computed: further than `ceiling` if a pocket may lie between the points. */
  ceilingFor(ceiling: number): number {
    const { gaps, speeds } = this.plan.survey;
    const reaches = gaps.map(({ bands, to }) => {
      const reach = 3 * (speeds[bands] ?? 0) * this.size.spacing;
      return to <= ceiling && ceiling < to + reach ? reach : 0;
    });
    return ceiling + Math.max(0, ...reaches);
  }

  /** For a point whose lowest `count` bands count, and whose cells fill the share `orbit` of the zone. */
  measure(lane: number, count: number, weight: number, orbit: number): void {
    const { bands, plan } = this;
    const groups = bands.read(lane, count);
    this.lane = lane;
    this.weight = weight;
    this.orbit = orbit;
    this.missed.fill(0);
    const hasCones = this.bandsBeyond > 0;
    for (let group = 0; group < groups; group++) {
      const swing = plan.hasVelocity
        ? bands.measureSwing(group)
        : plan.survey.speeds[bands.starts[group]] * this.size.spacing;
      if (swing > 0) this.addScatter(group, swing);
      if (hasCones && group > 0) this.addCone(group - 1);
    }
    if (!hasCones || groups === 0 || bands.energies[groups] === Infinity) return;
    bands.measureSwing(groups);
    this.addCone(groups - 1);
  }

  private addScatter(group: number, swing: number): void {
    const { rows } = this;
    const { energies, starts } = this.bands;
    const energy = energies[group];
    const [floor, ceiling] = [this.floors[starts[group]], this.ceilings[starts[group]]];
    // A point beyond an edge shows that the survey missed a pocket.
    const isWithin = floor <= energy && energy <= ceiling;
    for (const weighting of this.plan.weightings) {
      const { shape, width } = weighting;
      const reach = reachOf(width, swing);
      const low = isWithin ? floor - 2 * width : -Infinity;
      const high = isWithin ? ceiling + 2 * width : Infinity;
      const isAtEdge = energy - reach < low || energy + reach > high;
      if (!isAtEdge && !rows.open(energy - reach, energy + reach)) continue;
      const variance = (this.weight * this.orbit * aliasing(shape, width, swing)) / (2 * reach);
      if (!isAtEdge) {
        this.addVariance(group, weighting, swing, variance);
        continue;
      }
      const add = (from: number, to: number, share: number) =>
        rows.open(from, to) && this.addVariance(group, weighting, swing, share * variance);
      // A band flattens towards its edge, so the far part of the reach is unlikely.
      const near = reachOf(width, swing / 2);
      add(Math.max(energy - near, low), Math.min(energy + near, high), (1 - FAR_SHARE) * (reach / near));
      add(Math.max(energy - reach, low), Math.min(energy + reach, high), FAR_SHARE);
      for (let step = 1; step <= TAIL_STEPS && width > 0 && !shape.startsWith('gaussian'); step++) {
        const [from, to] = [2 * (step - 1) * width, 2 * step * width];
        const tail = (sign: number, edge: number) =>
          (sign * (edge - energy) < near ? 1 : FAR_SHARE) * Math.exp(-4 * step);
        if (energy - reach < low) add(low - to, low - from, tail(-1, low));
        if (energy + reach > high) add(high + from, high + to, tail(1, high));
      }
    }
  }

  private addVariance(
    group: number,
    { width, terms }: GaugePlan['weightings'][number],
    swing: number,
    variance: number,
  ): void {
    const { norms, rows } = this;
    const { energies, starts } = this.bands;
    const index = norms.indexOf(this.lane, starts[group + 1] - 1);
    // Opposite values cancel but for the levels between their bands.
    const gap = Math.min(
      energies[group + 1] - energies[group],
      group > 0 ? energies[group] - energies[group - 1] : Infinity,
    );
    const apart = Math.min(1, gap / swing) * (gap < 4 * width ? gap / (4 * width) : 1);
    // No cell holds more than a few quanta of flux, however high the peak that its point has hit.
    const most = ((2 * Math.PI) / this.size.area) ** 2;
    for (const { tensor, quantity, isInterband, coneSize } of terms) {
      const square = (norms.own(quantity, index) / norms.lengths[quantity]) * (isInterband ? apart : 1);
      rows.add(tensor, VARIANCE, variance * (coneSize > 0 ? Math.min(square, most) : square));
    }
  }

  /** For the gap above a group. */
  private addCone(group: number): void {
    const { bands, cone, rows, norms, missed } = this;
    const { area, count, dimensions } = this.size;
    const halfGap = (bands.energies[group + 1] - bands.energies[group]) / 2;
    bands.describeGap(group, cone);
    const { g, b } = cone;
    if (halfGap * halfGap > 2 * REACH * REACH * (g[0] + g[1] + g[2]) || !cone.locate(halfGap)) return;
    const { steep, shallow, tilt } = cone;
    const above = bands.starts[group + 1];
    const mass = Math.max(cone.mass, (this.floors[above] - this.ceilings[above - 1]) / 2);
    if (mass < LEAST_MASS) return;
    const gamma = this.settings.broadening / 2;
    const core = Math.sqrt(mass * mass + gamma * gamma);
    if (core > 2 * steep) return;

    const flux = Math.PI * Math.min(1, shallow / mass) * Math.min(1, steep / gamma);
    const unresolved = (flux * Math.exp((-2 * Math.PI * core) / steep)) / area;
    // Along a line of many cells, enough points hit a wide core for the sub-meshes to show the scatter.
    const coherence = Math.min(1, Math.sqrt((steep * shallow) / (dimensions > 2 ? count : 1)) / core);
    const curvature =
      (cone.mass * steep * shallow) / (2 * halfGap * (halfGap * halfGap + gamma * gamma) * area);
    const tip = bands.energies[group] + halfGap + cone.shift;
    // The second order in q leaves the energy of the tip this uncertain.
    const doubt = (Math.PI * (steep + Math.sqrt(b[0] * b[0] + b[1] * b[1] + b[2] * b[2]))) / count;
    const index = norms.indexOf(this.lane, above - 1);
    const copies = Math.min(above - bands.starts[group], bands.starts[group + 2] - above);

    for (const { width, terms } of this.plan.weightings) {
      // At the level μ a cone keeps mass/|μ − tip| of its flux, and all within its gap. Smearing acts like |μ − tip|.
      const blur = Math.max(mass, 2 * width, gamma);
      let within = Math.max(blur + doubt, tilt / 2);
      let kept = ((mass / blur) * (blur + doubt)) / within;
      for (let isLast = false; !isLast; within *= 4) {
        isLast = within > steep;
        const next = isLast ? 0 : Math.min(kept, mass / (2 * within));
        if (kept > next && rows.open(tip - within, tip + within)) {
          // A line that stays at the level is missed as a whole. Those that only cross it err independently.
          const cells = dimensions > 2 ? Math.min((2 * within) / tilt, count) : count;
          const whole = cells / count;
          const linear = cone.share * (kept - next) * whole * coherence;
          const square = cone.share * (kept * kept - next * next) * (1 - whole) ** 2 * cells * this.orbit;
          for (const { tensor, quantity, coneSize } of terms) {
            // Where the bands' true curvature is below the cone's, as in a pair that cancels, so is their flux.
            const size =
              Math.min(copies * coneSize, Math.sqrt(norms.filled(quantity, index)) / curvature) || 0;
            const amount = unresolved * size;
            rows.add(tensor, MISSED, this.weight * linear * amount);
            rows.add(tensor, VARIANCE, (this.weight * square * amount * amount) / COMPONENTS);
            missed[tensor] += cone.share * (kept - next) * coherence * amount;
          }
        }
        kept = next;
      }
    }
  }
}
