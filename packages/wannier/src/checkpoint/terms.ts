// Where the elements of a mesh's matrices go in real space. All operators of a checkpoint share these terms.
import type { RealSpaceOperator, Vec3 } from '@hall/core';
import { cellKey, HOME, minus } from '@hall/core/math';
import type { Images } from '../files/images.js';
import type { KMesh, MeshMatrices } from './k-mesh.js';

/** The real and imaginary part of each term. */
export type TermValues = Float64Array;

type Shares = Map<number, { readonly cell: Vec3; readonly shares: Float64Array }>;

/** An element and its Hermitian partner each bring half, so that the two always have the same share. */
function sharesOf(size: number, cells: readonly Vec3[], weights: readonly number[], images?: Images): Shares {
  const area = size ** 2;
  const blocks: Shares = new Map();
  const blockAt = (cell: Vec3): Float64Array => {
    if (!blocks.has(cellKey(cell))) blocks.set(cellKey(cell), { cell, shares: new Float64Array(area) });
    return blocks.get(cellKey(cell))!.shares;
  };
  const targets = images?.cells ?? cells;
  const [own, opposite] = [targets.map(blockAt), targets.map((cell) => blockAt(minus(HOME, cell)))];
  for (let index = 0, entry = 0; index < cells.length; index++) {
    for (let element = 0; element < area; element++, entry++) {
      const count = images ? images.counts[entry] : 1;
      const half = 0.5 / (weights[index] * (images ? images.totalWeight(entry) : 1));
      for (let image = 0; image < count; image++) {
        const target = images ? images.targets[images.starts[entry] + image] : index;
        const share = images ? half * images.weights[images.starts[entry] + image] : half;
        own[target][element] += share;
        opposite[target][(element % size) * size + Math.floor(element / size)] += share;
      }
    }
  }
  return blocks;
}

export class Terms {
  readonly cells: readonly Vec3[];
  readonly starts: Uint32Array;
  readonly elements: Uint32Array;
  private readonly shares: Float64Array;
  /** Where each term stands in the matrices of the mesh. */
  private readonly sources: Uint32Array;
  /** The term of (j, i) in −R. */
  private readonly partners: Uint32Array;

  /** Each element of each of `cells` counts 1/weight, shared among its images. */
  constructor(
    readonly size: number,
    private readonly mesh: KMesh,
    { cells, weights }: { readonly cells: readonly Vec3[]; readonly weights: readonly number[] },
    images?: Images,
  ) {
    const blocks = [...sharesOf(size, cells, weights, images)]
      .sort(([a], [b]) => a - b)
      .map(([, block]) => block);
    this.cells = blocks.map(({ cell }) => cell);
    this.starts = new Uint32Array(blocks.length + 1);
    let count = 0;
    const numbers = blocks.map(({ shares }, index) => {
      const terms = new Uint32Array(shares.length);
      for (let element = 0; element < shares.length; element++)
        if (shares[element] > 0) terms[element] = count++;
      this.starts[index + 1] = count;
      return terms;
    });
    this.elements = new Uint32Array(count);
    this.shares = new Float64Array(count);
    this.sources = new Uint32Array(count);
    this.partners = new Uint32Array(count);
    blocks.forEach(({ cell, shares }, index) => {
      const first = mesh.slotOf(cell) * shares.length;
      // The cells are sorted and come in pairs ±R.
      const mirror = numbers[blocks.length - 1 - index];
      for (let element = 0, term = this.starts[index]; element < shares.length; element++) {
        if (shares[element] === 0) continue;
        this.elements[term] = element;
        this.shares[term] = shares[element];
        const transposed = (element % size) * size + Math.floor(element / size);
        this.sources[term] = 2 * (first + transposed);
        this.partners[term++] = mirror[transposed];
      }
    });
  }

  /** On a shifted mesh the images of an element differ by a phase, which each gets here. */
  sample(matrices: MeshMatrices): TermValues {
    const { mesh, cells, starts, sources, shares } = this;
    const values = new Float64Array(2 * shares.length);
    for (let index = 0; index < cells.length; index++) {
      const cosine = Math.cos(mesh.phaseOf(cells[index]));
      const sine = Math.sin(mesh.phaseOf(cells[index]));
      for (let term = starts[index], end = starts[index + 1]; term < end; term++) {
        const re = shares[term] * matrices[sources[term]];
        const im = shares[term] * matrices[sources[term] + 1];
        values[2 * term] = cosine * re - sine * im;
        values[2 * term + 1] = cosine * im + sine * re;
      }
    }
    return values;
  }

  /** A number for each term: the sum of one for its cell, one for its row and one for its column. */
  tabulate(
    ofCell: (cell: Vec3) => number,
    ofRow: readonly number[],
    ofColumn: readonly number[],
  ): Float64Array {
    const { size, starts, elements } = this;
    const table = new Float64Array(elements.length);
    this.cells.forEach((cell, index) => {
      const base = ofCell(cell);
      for (let term = starts[index]; term < starts[index + 1]; term++) {
        const row = (elements[term] / size) | 0;
        table[term] = base + ofRow[row] + ofColumn[elements[term] - row * size];
      }
    });
    return table;
  }

  /** The terms of the unit operator. */
  identity(): TermValues {
    const values = new Float64Array(2 * this.elements.length);
    const home = (this.cells.length - 1) / 2;
    for (let term = this.starts[home]; term < this.starts[home + 1]; term++) {
      if (this.elements[term] % (this.size + 1) === 0) values[2 * term] = 1;
    }
    return values;
  }

  /** Replaces the values by their Hermitian part, and gives the largest change. */
  hermitise(values: TermValues): number {
    const { partners } = this;
    let largest = 0;
    for (let term = 0; term < partners.length; term++) {
      const [at, mirrored] = [2 * term, 2 * partners[term]];
      const re = (values[at] + values[mirrored]) / 2;
      const im = (values[at + 1] - values[mirrored + 1]) / 2;
      largest = Math.max(largest, (re - values[at]) ** 2 + (im - values[at + 1]) ** 2);
      values[at] = values[mirrored] = re;
      values[mirrored + 1] = 0 - im;
      values[at + 1] = im;
    }
    return Math.sqrt(largest);
  }

  operator(values: TermValues): RealSpaceOperator {
    const { size, starts, elements } = this;
    return { size, cells: Int32Array.from(this.cells.flat()), starts, elements, values };
  }
}
