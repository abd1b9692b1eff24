// What a reader of a map must know about how it was made.
import { type BlochModel, info, type Note, warning } from '@hall/core';
import { lacksPosition } from '../request.js';
import type { MapRequest } from './options.js';
import { PARTNER_GAP } from './partners.js';

/** Watches the energies of all points for what makes a map misleading. */
export class SpectrumWatch {
  lowest = Infinity;
  highest = -Infinity;
  private points = 0;
  /** For each band, the points at which the next is close to it, and those at which it is close yet apart. */
  private readonly close: Uint32Array;
  private readonly split: Uint32Array;

  constructor(order: number) {
    this.close = new Uint32Array(order);
    this.split = new Uint32Array(order);
  }

  see(energies: Float64Array): void {
    this.points++;
    this.lowest = Math.min(this.lowest, energies[0]);
    this.highest = Math.max(this.highest, energies[energies.length - 1]);
    for (let band = 0; band + 1 < energies.length; band++) {
      const gap = energies[band + 1] - energies[band];
      if (gap < PARTNER_GAP) this.close[band]++;
      if (gap < PARTNER_GAP && gap > 0) this.split[band]++;
    }
  }

  /** The sets of bands, numbered from 1, that stay close nearly everywhere and are not always one group. */
  splitSets(): number[][] {
    const sets: number[][] = [];
    this.close.forEach((_, band) => {
      if (this.close[band - 1] > 0.9 * this.points) sets.at(-1)!.push(band + 1);
      else sets.push([band + 1]);
    });
    return sets.filter((set) => set.slice(0, -1).some((band) => this.split[band - 1] > 0));
  }
}

export function* mapNotes(model: BlochModel, { request }: MapRequest, watch: SpectrumWatch): Generator<Note> {
  if (!request.position)
    yield info(
      'no-anomalous-position',
      'The curvature has no position terms beyond the centres of the orbitals.',
    );
  if (lacksPosition(model) && !request.responses.includes('orbital')) {
    yield info(
      'orbital-withheld',
      'The orbital curvature needs the position matrix. `position: false` gives it without.',
    );
  }
  if (model.spinDegeneracy === 2) {
    yield info(
      'spin-degeneracy',
      'The model has no spin, and so no spin curvature. Maps count each band once, and the factor to σ twice.',
    );
  }
  if (model.orbital?.source === 'on-site' && request.responses.includes('orbital'))
    yield info(
      'on-site-orbital-moment',
      'The orbital curvature uses the L of ideal atomic orbitals, an approximation.',
    );
  const [level] = request.fermi;
  if (level < watch.lowest || level > watch.highest) {
    const range = `${watch.lowest.toFixed(2)} to ${watch.highest.toFixed(2)} eV`;
    yield warning(
      'levels-outside-bands',
      `The Fermi level lies outside the bands, which here run from ${range}. It is absolute, unless \`relative\` is given.`,
    );
  }
}
