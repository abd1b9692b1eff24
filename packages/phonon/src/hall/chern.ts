// C = (1/2π) ∫ Ω·n d²q of each branch, by link variables on a mesh that leaves Γ out. The eigenvectors of the
// Hermitian form have another curvature than the modes of [Sun] Eq. 8, but the same Chern numbers.
import { cross, InputError, norm, type Note, type Quantity, type Vec3, warning } from '@hall/core';
import { scaled } from '@hall/core/math';
import { option, parseOptions } from '@hall/core/options';
import { z } from 'zod';
import { WAVENUMBERS } from '../constants.js';
import { checkModel } from '../dynamics/check-model.js';
import { chooseNac } from '../dynamics/table.js';
import type { PhononModel } from '../model.js';
import type { ModeStates } from './mode-states.js';
import { modeStates, vectorsOf } from './modes.js';
import { PLANE_OPTIONS, planeOf } from './plane.js';

/** A mesh is admissible for a branch if no flux exceeds this, and no overlap between neighbours is below that. */
const [MOST_FLUX, LEAST_OVERLAP] = [Math.PI / 3, 0.7];
const [FIRST_MESH, LARGEST_MESH] = [24, 1536];

/** Wang's LO-TO term is not periodic, and is refused. */
export const PHONON_CHERN_OPTIONS = PLANE_OPTIONS.omit({ eta: true }).extend({
  maxMesh: option
    .integer('the finest mesh along each side', { min: 2 * FIRST_MESH, max: LARGEST_MESH })
    .default(384),
});

export type PhononChernOptions = z.input<typeof PHONON_CHERN_OPTIONS>;

export interface PhononChern {
  /** For each branch of positive frequency. Null where it comes too close to another, or to zero frequency. */
  readonly chern: (number | null)[];
  /** The smallest distance to a neighbouring branch on the last mesh. */
  readonly gap: Quantity<number[]>;
  /** The Cartesian unit vector n, whose largest component is positive. */
  readonly normal: Vec3;
  readonly mesh: number;
  readonly notes: readonly Note[];
}

/** The modulus and the phase of ⟨a|b⟩ for one column. */
function link(a: Float64Array, b: Float64Array, start: number, end: number): [number, number] {
  let [re, im] = [0, 0];
  for (let at = start; at < end; at += 2) {
    re += a[at] * b[at] + a[at + 1] * b[at + 1];
    im += a[at] * b[at + 1] - a[at + 1] * b[at];
  }
  return [Math.hypot(re, im), Math.atan2(im, re)];
}

function survey(states: ModeStates, mesh: number, place: (s: number, t: number) => Vec3) {
  const { order, lanes } = states.batch;
  const [turns, gaps, admissible] = [
    Array<number>(order).fill(0),
    Array<number>(order).fill(Infinity),
    Array<boolean>(order).fill(true),
  ];
  function solveRow(j: number): Float64Array[] {
    const points = Float64Array.from(
      Array.from({ length: mesh }, (_, i) => place((i + 0.5) / mesh, (j + 0.5) / mesh)).flat(),
    );
    const row = [];
    for (let first = 0; first < mesh; first += lanes) {
      const count = Math.min(lanes, mesh - first);
      states.solveAt(points, first, count);
      for (let lane = 0; lane < count; lane++) {
        const at = (branch: number) =>
          branch < order ? states.frequencies.reals[(order + branch) * lanes + lane] : Infinity;
        gaps.forEach(
          (gap, branch) =>
            (gaps[branch] = Math.min(gap, at(branch + 1) - at(branch), at(branch) - at(branch - 1))),
        );
        row.push(vectorsOf(states, lane).data);
      }
    }
    return row;
  }
  const firstRow = solveRow(0);
  for (let j = 0, below = firstRow; j < mesh; j++) {
    const above = j + 1 < mesh ? solveRow(j + 1) : firstRow;
    for (let i = 0; i < mesh; i++) {
      const loop = [below[i], below[(i + 1) % mesh], above[(i + 1) % mesh], above[i]];
      for (let branch = 0; branch < order; branch++) {
        const links = loop.map((own, corner) =>
          link(own, loop[(corner + 1) % 4], 4 * order * branch, 4 * order * (branch + 1)),
        );
        const phase = links.reduce((sum, [, angle]) => sum + angle, 0);
        const flux = -Math.atan2(Math.sin(phase), Math.cos(phase));
        turns[branch] += flux / (2 * Math.PI);
        admissible[branch] &&= Math.abs(flux) <= MOST_FLUX && links.every(([size]) => size >= LEAST_OVERLAP);
      }
    }
    below = above;
  }
  return { numbers: turns.map((sum, branch) => (admissible[branch] ? Math.round(sum) : null)), gaps };
}

/** A branch has a number once two meshes in a row are admissible for it and agree. */
export function phononChernNumbers(model: PhononModel, options: PhononChernOptions): PhononChern {
  const { axis, offset, maxMesh, ...rest } = parseOptions(PHONON_CHERN_OPTIONS, options);
  const { place, spans } = planeOf(model, { axis, offset });
  checkModel(model);
  if (chooseNac(model, rest.nac) === 'wang')
    throw new InputError(
      "Wang's LO-TO term is not periodic, so the branches have no Chern numbers with it",
      'Give `nac: gonze`.',
    );
  const states = modeStates(model, rest);
  const area = cross(spans[0], spans[1]);
  const sign = Math.sign(
    area.reduce((most, part) => (Math.abs(part) >= Math.abs(most) - 1e-12 ? part : most)),
  );

  let [mesh, last] = [FIRST_MESH, survey(states, FIRST_MESH, place)];
  let chern: (number | null)[];
  do {
    const before = last.numbers;
    last = survey(states, (mesh *= 2), place);
    chern = last.numbers.map((number, branch) =>
      number !== null && number === before[branch] ? sign * number + 0 : null,
    );
  } while (chern.includes(null) && 2 * mesh <= maxMesh);
  const open = chern.flatMap((number, branch) => (number === null ? [branch + 1] : []));
  const message = `There is no Chern number for branch ${open.join(', ')}: it touches another, or needs a mesh finer than ${mesh}.`;
  return {
    chern,
    gap: { unit: 'cm⁻¹', value: last.gaps.map((gap) => WAVENUMBERS * gap) },
    normal: scaled(area, sign / norm(area)),
    mesh,
    notes: open.length > 0 ? [warning('no-chern-number', message)] : [],
  };
}
