// Predicts from each point's bands what the mesh does not resolve: the scatter from Fermi surfaces and pockets
// that fall between its points, and the Berry flux of narrow gaps that it steps over.
import type { KPoints } from '@hall/zone';
import type { BandStates } from '../band-states.js';
import type { BandNorms } from './band-norms.js';
import { sizeOfCell, type CellSize } from './cell-size.js';
import { addCone } from './cone-flux.js';
import { Cone } from './cone.js';
import type { GaugedPoint, GaugePlan } from './gauged-point.js';
import { LocalBands } from './local-bands.js';
import { RowErrors } from './row-errors.js';
import { PointSample } from './sample.js';
import { addScatter } from './scatter.js';

export class ErrorGauge implements GaugedPoint {
  readonly bands: LocalBands;
  readonly rows: RowErrors;
  readonly floors: Float64Array;
  readonly ceilings: Float64Array;
  readonly roughness: Float64Array;
  readonly broadening: number;
  size!: CellSize;
  lane = 0;
  weight = 0;
  orbit = 0;
  readonly sample: PointSample;
  private readonly cone = new Cone();
  private readonly hasCones: boolean;

  constructor(
    states: BandStates,
    readonly norms: BandNorms,
    readonly plan: GaugePlan,
    settings: { readonly levels: readonly number[]; readonly broadening: number },
  ) {
    const { order } = states.batch;
    this.broadening = settings.broadening;
    this.rows = new RowErrors(settings.levels, plan.tensors);
    this.roughness = new Float64Array(plan.tensors);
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

  /** If so, the velocity of the group above the computed bands is needed too. */
  get seeksCones(): boolean {
    return this.hasCones && this.size.dimensions > 1;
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
    this.roughness.fill(0);
    const hasCones = this.seeksCones;
    for (let group = 0; group < groups; group++) {
      const swing = plan.hasVelocity
        ? bands.measureSwing(group)
        : plan.survey.speeds[bands.starts[group]] * this.size.spacing;
      if (swing > 0) addScatter(this, group, swing);
      if (hasCones && group > 0) addCone(this, this.cone, group - 1);
    }
    if (!hasCones || groups === 0 || bands.energies[groups] === Infinity) return;
    bands.measureSwing(groups);
    addCone(this, this.cone, groups - 1);
  }
}
