// A seed s gives the partners e_μ = Σ_g Σ_ν D*_μν(g) exp(2πi k·t_g) Γ_g (s_ν on the reference atom). Only its part
// that the atom's own symmetry keeps counts, and orthogonal seeds give orthogonal patterns. So all the
// orthogonalisation is of at most nine numbers, and partners stay together.
import { type ComplexVector, conjugate, product } from '@hall/linalg';
import { addTurned, extend, multiple, normalised, squaredLength } from '../complex-vectors.js';
import { traceOf } from '../irreps/elements.js';
import type { Irrep } from '../irreps/irreps.js';
import type { IrrepBlock, Multiplet, Orbit } from './orbit.js';
import { multipoleSequence, type VirtualCluster } from './virtual-cluster.js';

/** Against the field before it is mapped on the crystal: less is rounding. */
const LEAST = 1e-7;

/** Σ over some operations of D*_μν(g) × phase × A_g s_ν, added to the triple that `place` names. */
function addImages(
  sum: ComplexVector,
  { group, arrivals }: Orbit,
  irrep: Irrep,
  seed: ComplexVector,
  g: number,
  row: number,
  place: number,
): void {
  irrep.matrices[g][row].forEach((element, column) =>
    addTurned(
      sum,
      place,
      product(conjugate(element), arrivals[g].phase),
      group.operations[g].axial,
      seed,
      column,
    ),
  );
}

function keptPart(orbit: Orbit, irrep: Irrep, seed: ComplexVector): ComplexVector {
  const [sum, own] = [new Float64Array(seed.length), orbit.fixing];
  for (const g of own) irrep.partners.forEach((_, row) => addImages(sum, orbit, irrep, seed, g, row, row));
  return multiple(sum, [1 / own.length, 0]);
}

/** The dimension of the seeds that are kept, which is the trace of that projection. */
function capacity(orbit: Orbit, { matrices }: Irrep): number {
  const terms = orbit.fixing.flatMap((g) =>
    matrices[g].map(
      (row, i) =>
        product(conjugate(row[i]), orbit.arrivals[g].phase)[0] * traceOf(orbit.group.operations[g].axial),
    ),
  );
  return Math.round(terms.reduce((sum, term) => sum + term) / orbit.fixing.length);
}

function partnersOf(orbit: Orbit, irrep: Irrep, seed: ComplexVector): Multiplet {
  return irrep.partners.map((_, row) => {
    const pattern = new Float64Array(orbit.length);
    orbit.arrivals.forEach(({ slot }, g) => addImages(pattern, orbit, irrep, seed, g, row, slot));
    return normalised(pattern);
  });
}

/** In a merged pair, the seed (s₂, −s₁) gives the same partners, swapped. */
const twinOf = (seed: ComplexVector): ComplexVector =>
  Float64Array.of(...seed.subarray(6), ...seed.subarray(0, 6).map((x) => -x));

export function alongAxes(orbit: Orbit, label: string): { axis: string; multiplet: Multiplet }[] {
  const irrep = orbit.group.irreps!.find((each) => each.label === label)!;
  return orbit.group.axes.flatMap(([x, y, z], index) => {
    const seed = Float64Array.of(x, 0, y, 0, z, 0);
    const isKept = irrep.partners.length === 1 && squaredLength(keptPart(orbit, irrep, seed)) > 1 - LEAST;
    return isKept ? [{ axis: 'xyz'[index], multiplet: partnersOf(orbit, irrep, seed) }] : [];
  });
}

export function labelledBlocks(orbit: Orbit, cluster: VirtualCluster, toroidal: boolean): IrrepBlock[] {
  const spaces = orbit.group.irreps!.map((irrep) => ({
    irrep,
    size: capacity(orbit, irrep),
    spanned: [] as ComplexVector[],
  }));
  const blocks: IrrepBlock[] = [];
  for (const multipole of multipoleSequence(toroidal)) {
    for (const { irrep, size, spanned } of spaces.filter((space) => space.spanned.length < space.size)) {
      const multiplets = cluster.seeds(multipole, irrep).flatMap((seed) => {
        if (spanned.length === size || extend(spanned, [keptPart(orbit, irrep, seed)], LEAST).length === 0)
          return [];
        // A small residual magnifies the rounding that lies outside the kept part.
        const [fresh] = extend(spanned, [keptPart(orbit, irrep, spanned.pop()!)], 0);
        if (irrep.isPair) spanned.push(twinOf(fresh));
        return [partnersOf(orbit, irrep, fresh)];
      });
      if (multiplets.length > 0)
        blocks.push({ ...multipole, irrep: irrep.label, partners: irrep.partners, multiplets });
    }
    if (spaces.every(({ size, spanned }) => spanned.length === size)) break;
  }
  return blocks;
}
