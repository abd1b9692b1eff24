// What the header of an OVF segment says about its mesh.
import {
  BOHR,
  type InputError,
  type Mat3,
  mat3,
  parseFortranNumber,
  toCartesian,
  type Vec3,
  vec3,
} from '@hall/core';
import { written } from '@hall/core/formats';
import { checkLattice, minus, plus, scaled } from '@hall/core/math';
import { shown } from '../cell.js';
import type { SpinSamples } from '../types.js';

/** The most nodes in a segment: 4096 × 4096 × 2. */
const MAX_NODES = 2 ** 25;

/** In Å. */
const UNITS = new Map(
  Object.entries({ m: 1e10, cm: 1e8, mm: 1e7, um: 1e4, µm: 1e4, μm: 1e4, nm: 10, pm: 0.01, bohr: BOHR }),
);
for (const name of ['a', 'å', 'ang', 'angstrom']) UNITS.set(name, 1);

/** Values by keyword, which is in lower case and without spaces. */
export type Header = ReadonlyMap<string, string>;

type Refuse = (problem: string, remedy: string) => InputError;

export interface Layout {
  /** How many numbers the data block holds. */
  readonly length: number;
  samples(data: Float64Array): Pick<SpinSamples, 'mesh' | 'values' | 'unitless'>;
}

class Fields {
  readonly unitless: boolean;
  readonly unit: number;

  constructor(
    readonly header: Header,
    readonly refuse: Refuse,
  ) {
    const unit = UNITS.get(header.get('meshunit')?.toLowerCase() ?? '');
    [this.unit, this.unitless] = [unit ?? 1, unit === undefined];
  }

  numbers(key: string, count: number): number[] {
    const text = this.header.get(key);
    if (text === undefined) throw this.refuse(`the header lacks "${key}"`, 'Write the file again.');
    const numbers = text.trim().split(/\s+/).map(parseFortranNumber);
    if (numbers.length === count && numbers.every((value) => value !== undefined)) return numbers;
    throw this.refuse(
      `"${key}" is ${written(text)}`,
      `Give ${count === 1 ? 'a number' : `${count} numbers`}.`,
    );
  }

  /** Counts whose product is a number of nodes. */
  counts(...keys: string[]): number[] {
    const counts = keys.map((key) => this.numbers(key, 1)[0]);
    if (counts.every((n) => Number.isInteger(n) && n > 0) && product(counts) <= MAX_NODES) return counts;
    throw this.refuse(
      `the mesh cannot have ${counts.join(' × ')} nodes`,
      `Give positive whole numbers, and at most ${MAX_NODES} nodes in all.`,
    );
  }

  /** The keywords x…, y… and z…, in Å. */
  lengths(suffix: string): Vec3 {
    return vec3((axis) => this.length(this.numbers('xyz'[axis] + suffix, 1)[0]));
  }

  length(given: number): number {
    if (Number.isFinite(this.unit * given)) return this.unit * given;
    throw this.refuse(`${given} is too large for a length`, 'Write the file again.');
  }
}

const product = (counts: readonly number[]) => counts.reduce((all, count) => all * count);

function rectangular(fields: Fields): Layout {
  const { header } = fields;
  const [nx, ny, nz] = fields.counts('xnodes', 'ynodes', 'znodes');
  const nodes: Vec3 = [nx, ny, nz];
  const layout = (mesh: SpinSamples['mesh'], unitless = fields.unitless): Layout => ({
    length: 3 * product(nodes),
    samples: (values) => ({ mesh, values, unitless }),
  });
  const [low, high, step] = ['min', 'max', 'stepsize'].map((suffix) => fields.lengths(suffix));
  // Spirit calls every lattice rectangular, and folds its basis into xnodes.
  const isSpirit =
    /^spirit\s+version/i.test(header.get('title') ?? '') || /^spin_x/i.test(header.get('valuelabels') ?? '');
  if (isSpirit) return layout({ type: 'ordered', nodes, bounds: [low, high] });
  // A file that was saved without its cell size can still be stretched.
  if (step.every((length) => length === 0))
    return layout({ type: 'grid', nodes, step: [1, 1, 1], base: [0, 0, 0] }, true);

  const box = minus(high, low);
  // The bounds enclose the cells, or in some programs only their centres.
  const spans = (axis: number) =>
    step[axis] > 0 && [0, 1].some((less) => Math.abs(box[axis] / step[axis] - nodes[axis] + less) < 0.1);
  if (![0, 1, 2].every(spans)) {
    throw fields.refuse(
      `${nodes.join(' × ')} steps of ${shown(step, ' × ')} Å do not make the box of ${shown(box, ' × ')} Å`,
      'Correct the header.',
    );
  }
  // Some programs count the base from the corner, and others from the origin.
  const given = fields.lengths('base');
  const isInFirstCell = (offset: number, axis: number) => Math.abs(offset / step[axis] - 0.5) < 0.6;
  const base = vec3(
    (axis) => [given[axis] - low[axis], given[axis]].find((x) => isInFirstCell(x, axis)) ?? step[axis] / 2,
  );
  return layout({ type: 'grid', nodes, step, base });
}

/** Each record is a position and a vector. */
function irregular(fields: Fields): Layout {
  const [count] = fields.counts('pointcount');
  const columns = (data: Float64Array, first: number, convert: (value: number) => number) =>
    Float64Array.from({ length: 3 * count }, (_, i) => convert(data[2 * i - (i % 3) + first]));
  return {
    length: 6 * count,
    samples: (data) => ({
      mesh: { type: 'points', positions: columns(data, 0, (x) => fields.length(x)) },
      values: columns(data, 3, (x) => x),
      unitless: fields.unitless,
    }),
  };
}

/** The atomistic extension: a Bravais lattice with a basis in reduced coordinates, which runs fastest. */
function lattice(fields: Fields): Layout {
  const counts = fields.counts('anodes', 'bnodes', 'cnodes', 'ncellpoints');
  const [na, nb, , sites] = counts;
  const rows = [...'abc'].map((name) => fields.numbers(`bravais${name}`, 3));
  const bravais: Mat3 = checkLattice(mat3((i, j) => fields.unit * rows[i][j]));
  const basis = fields.numbers('basis', 3 * sites);
  if (basis.some((x) => Math.abs(x) > 1000))
    throw fields.refuse('the basis lies far outside its cell', 'Give it in reduced coordinates.');
  const box = mat3((i, j) => scaled(bravais[i], counts[i])[j]);
  return {
    length: 3 * product(counts),
    samples(values) {
      const positions = new Float64Array(values.length);
      for (let atom = 0; 3 * atom < values.length; atom++) {
        const index = Math.floor(atom / sites);
        const cell: Vec3 = [index % na, Math.floor(index / na) % nb, Math.floor(index / (na * nb))];
        const site = vec3((axis) => basis[3 * (atom % sites) + axis]);
        positions.set(toCartesian(plus(cell, site), bravais), 3 * atom);
      }
      return { mesh: { type: 'points', positions, box }, values, unitless: fields.unitless };
    },
  };
}

export function layoutOf(header: Header, refuse: Refuse): Layout {
  const fields = new Fields(header, refuse);
  // OVF 1.0 has no such keyword.
  const [components] = header.has('valuedim') ? fields.numbers('valuedim', 1) : [3];
  if (components !== 3) {
    throw refuse(
      `"valuedim" is ${components}, so the values are not spins`,
      'Save all three components of m.',
    );
  }
  // OVF 1.0 scales the values by this. Only their directions are used.
  const [multiplier] = header.has('valuemultiplier') ? fields.numbers('valuemultiplier', 1) : [1];
  const layout = meshLayout(fields);
  return multiplier < 0 ? reversed(layout) : layout;
}

const reversed = (layout: Layout): Layout => ({
  length: layout.length,
  samples(data) {
    const samples = layout.samples(data);
    return { ...samples, values: Float64Array.from(samples.values, (value) => -value) };
  },
});

function meshLayout(fields: Fields): Layout {
  const { header, refuse } = fields;
  const type = header.get('meshtype')?.toLowerCase();
  if (type === 'rectangular') return rectangular(fields);
  if (type === 'irregular') return irregular(fields);
  if (type === 'lattice') return lattice(fields);
  throw refuse(
    `"meshtype" is ${type ? written(type) : 'missing'}`,
    'Give rectangular, irregular or lattice.',
  );
}
