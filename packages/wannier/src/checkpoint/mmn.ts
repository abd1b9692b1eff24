// seed.mmn: M_mn = ⟨u_m,k| u_n,k+b⟩. Each matrix follows a line "k k′ G", where k + b = k′ + G.
import { InputError, type Source, vec3 } from '@hall/core';
import { RESTORE_FILE } from '@hall/core/formats';
import { ComplexMatrix, type KernelOptions, multiply } from '@hall/linalg';
import { parseFields, TextFields } from '../files/fields.js';
import { I5, SAME_RUN } from '../files/matrix-table.js';
import type { ReadLimits } from '../memory.js';
import { checkCounts, type Checkpoint, type Counts, MAX_NEIGHBOURS, type MeshFrame } from './chk.js';
import type { BandLink, Link } from './links.js';
import { SpreadTest } from './spread-test.js';
import { type Stencil, stencilOf } from './stencil.js';

/** Far above the rounding of any file, and far below what other phases of the bands give. */
const SAME_OVERLAP = 1e-4;

/** If the checkpoint's own overlaps confirm this share of the links, they are sound and the other links are not. */
const SOUND_SHARE = 0.75;

/** Takes the links of a k-point in the order of the stencil. Their `overlaps` last only for the call. */
export type LinkVisitor<Kind = Link> = (point: number, links: readonly Kind[], stencil: Stencil) => void;

function diagonalOf({ data: bra, rows, columns }: ComplexMatrix, { data: ket }: ComplexMatrix): Float64Array {
  const diagonal = new Float64Array(2 * columns);
  for (let column = 0, at = 0; column < columns; column++) {
    let re = 0;
    let im = 0;
    for (const end = at + 2 * rows; at < end; at += 2) {
      re += bra[at] * ket[at] + bra[at + 1] * ket[at + 1];
      im += bra[at] * ket[at + 1] - bra[at + 1] * ket[at];
    }
    diagonal[2 * column] = re;
    diagonal[2 * column + 1] = im;
  }
  return diagonal;
}

export function inGauge(
  gauge: readonly ComplexMatrix[],
  point: number,
  link: BandLink,
  options?: KernelOptions,
): Link {
  const ket = multiply(link.overlaps, gauge[link.neighbour], options);
  return { ...link, ket, diagonal: diagonalOf(gauge[point], ket) };
}

/** The checkpoint does not say which neighbour is which, so any of them may match. */
export function isAmong(diagonal: Float64Array, stored: Float64Array): boolean {
  for (let start = 0; start < stored.length; start += diagonal.length) {
    if (diagonal.every((x, at) => Math.abs(x - stored[start + at]) < SAME_OVERLAP)) return true;
  }
  // Programs other than Wannier90 may store no overlaps.
  return stored.every((x) => x === 0);
}

type Frame = MeshFrame & Partial<Counts> & { readonly points: number };

async function readLink(
  fields: TextFields,
  { points, mesh, file }: Frame,
  overlaps: ComplexMatrix,
): Promise<BandLink & { point: number }> {
  await fields.requireLine('the overlaps of every k-point');
  // From k-point 10 000 on, columns of five digits touch.
  const columns = points < 1e5 ? I5 : Infinity;
  const [point, neighbour] = [fields.integer(columns) - 1, fields.integer(columns) - 1];
  const fold = vec3(() => fields.integer());
  fields.endLine();
  const stray = [point, neighbour].find((index) => index < 0 || index >= points);
  if (stray !== undefined) throw fields.error(`${file} has no k-point ${stray + 1}`, SAME_RUN);
  await fields.pairs(overlaps.data, `the end of the overlaps of k-points ${point + 1} and ${neighbour + 1}`);
  const [from, to] = [mesh.steps[point], mesh.steps[neighbour]];
  const step = vec3((axis) => to[axis] + fold[axis] * mesh.counts[axis] - from[axis]);
  return { point, neighbour, step, overlaps };
}

/** Streams the file, holding the matrices of one k-point at a time. `take` sees each link as it is read. */
export function readLinks<Kind extends BandLink>(
  source: Source,
  checkpoint: Frame,
  take: (link: BandLink & { point: number }, fields: TextFields) => Kind & { point: number },
  visit: LinkVisitor<Kind>,
  { signal }: ReadLimits,
): Promise<Stencil> {
  return parseFields(new TextFields(source, signal), async (fields) => {
    const [bands, points, neighbours] = await fields.record('the counts', () => fields.integers(3));
    checkCounts(fields, { bands, points, neighbours }, checkpoint);
    if (!(neighbours > 0 && neighbours <= MAX_NEIGHBOURS))
      throw fields.error(`the number of neighbours is ${neighbours}`, RESTORE_FILE);
    const buffers = Array.from({ length: neighbours }, () => new ComplexMatrix(bands));
    const seen = new Set<number>();
    let stencil: Stencil | undefined;
    while (seen.size < points) {
      const links: (Kind & { point: number })[] = [];
      for (const buffer of buffers) links.push(take(await readLink(fields, checkpoint, buffer), fields));
      const [{ point }] = links;
      if (seen.has(point) || links.some((link) => link.point !== point)) {
        throw fields.error(
          `k-point ${point + 1} does not have its ${neighbours} neighbours once and in a row`,
          'Write the file again with the DFT interface.',
        );
      }
      seen.add(point);
      const steps = links.map(({ step }) => step);
      stencil ??= stencilOf(steps, checkpoint, source.name);
      const keys = steps.map(String);
      const order = stencil.map(({ step }) => keys.indexOf(String(step)));
      if (new Set([-1, ...order]).size <= neighbours) {
        throw fields.error(
          `on the mesh of ${checkpoint.file}, k-point ${point + 1} has other neighbours than the first has`,
          SAME_RUN,
        );
      }
      visit(
        point,
        order.map((index) => links[index]),
        stencil,
      );
    }
    return stencil!;
  });
}

/**
 * The links in the checkpoint's gauge, which must have been made from them. Its own overlaps show that, or else its
 * spreads: some versions of Wannier90 stored the overlaps in part or in disorder, which postw90 never reads.
 */
export async function readMmn(
  source: Source,
  checkpoint: Checkpoint,
  visit: LinkVisitor,
  limits: ReadLimits,
): Promise<Stencil> {
  const spreads = new SpreadTest(checkpoint);
  let confirmed = 0;
  let refusal: InputError | undefined;
  const take = ({ point, ...given }: BandLink & { point: number }, fields: TextFields) => {
    const link = inGauge(checkpoint.gauge, point, given);
    const stored = checkpoint.overlaps[point];
    if (isAmong(link.diagonal, stored)) {
      confirmed += Number(stored.some((x) => x !== 0));
    } else {
      refusal ??= fields.error(
        `the overlaps of k-points ${point + 1} and ${link.neighbour + 1}, which end here, are not those that ${checkpoint.file} was made from`,
        `${SAME_RUN} Each run of the DFT program gives the bands new phases, so run Wannier90 again after it.`,
      );
    }
    return { ...link, point };
  };
  const testAndVisit: LinkVisitor = (point, links, stencil) => {
    spreads.add(links, stencil);
    if (refusal && spreads.isExceeded) throw refusal;
    visit(point, links, stencil);
  };
  // Overlaps of another run can break the later checks too, and are then the cause to name.
  const stencil = await readLinks(source, checkpoint, take, testAndVisit, limits).catch((error: unknown) => {
    throw refusal && error instanceof InputError ? refusal : error;
  });
  const isInDisorder = confirmed < SOUND_SHARE * checkpoint.points * stencil.length;
  if (refusal && !(isInDisorder && spreads.isMet)) throw refusal;
  return stencil;
}
