// seed.chk: the gauge V(k) = U_opt(k) U(k), whose columns are the functions in terms of the ab initio bands.
import { InputError, type Mat3, mat3, MAX_ORBITALS, type Source, type Vec3, vec3 } from '@hall/core';
import { checkCell, RESTORE_FILE } from '@hall/core/formats';
import { ComplexMatrix, multiply } from '@hall/linalg';
import { type Fields, openFields, parseFields } from '../files/fields.js';
import { MAX_LENGTH, SAME_RUN } from '../files/matrix-table.js';
import { checkMemory, type ReadLimits } from '../memory.js';
import { KMesh } from './k-mesh.js';

export const MAX_BANDS = 30_000;
const MAX_POINTS = 1e7;
export const MAX_NEIGHBOURS = 200;
const ORTHONORMAL = 1e-5;

export interface Counts {
  readonly bands: number;
  readonly points: number;
  readonly neighbours: number;
  /** The number of functions. */
  readonly size: number;
}

export interface Checkpoint extends Counts {
  readonly file: string;
  /** The numbers, from 1, of the ab initio bands that all files leave out. */
  readonly excluded: readonly number[];
  readonly lattice: Mat3;
  readonly mesh: KMesh;
  /** For each k-point, the bands of the outer window. Absent without disentanglement. */
  readonly windows?: readonly (readonly number[])[];
  /** V(k), with rows of zeros for the bands outside the window. */
  readonly gauge: readonly ComplexMatrix[];
  /** For each k-point, the diagonal of V(k)† M V(k + b), neighbour after neighbour. */
  readonly overlaps: readonly Float64Array[];
  readonly centres: readonly Vec3[];
  /** In Å², as the file gives them. */
  readonly spreads?: Float64Array;
  /** Of a gauge that hall made, which need not follow the `.win` file. */
  readonly localisationSteps?: number;
}

/** The k-mesh of a crystal, and the file that gave it. */
export type MeshFrame = Pick<Checkpoint, 'file' | 'lattice' | 'mesh'>;

export interface CheckpointLimits extends ReadLimits {
  /** The bytes that the whole model will take. */
  memoryFor(counts: Counts): number;
}

/** Refuses the counts of another file that are not those of the checkpoint. */
export function checkCounts(
  fields: Fields,
  counts: Partial<Counts>,
  checkpoint: Partial<Counts> & { file: string },
): void {
  for (const [name, count] of Object.entries(counts) as [keyof Counts, number][]) {
    if (count === (checkpoint[name] ?? count)) continue;
    const what = name === 'points' ? 'k-points' : name;
    throw fields.error(
      `the file has ${count} ${what}, but ${checkpoint.file} has ${checkpoint[name]}`,
      SAME_RUN,
    );
  }
}

const triples = (values: Float64Array): Vec3[] =>
  Array.from({ length: values.length / 3 }, (_, i) => vec3((axis) => values[3 * i + axis]));

async function readHeader(fields: Fields, file: string) {
  const integers = (what: string, length: number) => fields.record(what, () => fields.integers(length));
  const reals = (what: string, length: number) => fields.record(what, () => fields.reals(length));
  async function count(what: string, most: number, least = 1): Promise<number> {
    const [value] = await integers(`the number of ${what}`, 1);
    if (value >= least && value <= most) return value;
    throw fields.error(`the number of ${what} is ${value}, not from ${least} to ${most}`, RESTORE_FILE);
  }
  const bands = await count('bands', MAX_BANDS);
  const excluded = await integers('the excluded bands', await count('excluded bands', MAX_BANDS, 0));
  const columns = await reals('the lattice', 9);
  const lattice = checkCell(
    mat3((i, j) => columns[3 * j + i]),
    { file },
  );
  const dual = await reals('the reciprocal lattice', 9);
  const products = mat3((i, j) => lattice[i].reduce((sum, x, axis) => sum + x * dual[3 * axis + j], 0));
  if (products.some((row, i) => row.some((x, j) => Math.abs(x - (i === j ? 2 * Math.PI : 0)) > 1e-5))) {
    throw fields.error('the lattice does not fit its reciprocal, so the file is damaged', RESTORE_FILE);
  }
  const points = await count('k-points', MAX_POINTS);
  const [n1, n2, n3] = await integers('mp_grid', 3);
  const mesh = new KMesh([n1, n2, n3], triples(await reals('the k-points', 3 * points)), file);
  const neighbours = await count('neighbours', MAX_NEIGHBOURS);
  const size = await count('functions', Math.min(bands, MAX_ORBITALS));
  const stage = await fields.record('the stage of the run', () => fields.text());
  if (stage !== 'postwann') {
    throw stage === 'postdis'
      ? fields.error(
          'Wannier90 had not finished the functions',
          'Run it to its end, with restart = wannierise.',
        )
      : fields.error('the stage of the run is not postwann, so the file is damaged', RESTORE_FILE);
  }
  const [disentangled] = await integers('the mark of disentanglement', 1);
  if (!disentangled && bands !== size) {
    throw fields.error(`${bands} bands cannot give ${size} functions without disentanglement`, RESTORE_FILE);
  }
  return { disentangled, bands, excluded, lattice, points, mesh, neighbours, size };
}

/** A record with one item for each k-point, each reduced to what is kept before the next is read. */
function perPoint<Item>(
  fields: Fields,
  what: string,
  points: number,
  read: (point: number) => Promise<Item>,
) {
  return fields.record(what, async () => {
    const items: Item[] = [];
    while (items.length < points) items.push(await read(items.length));
    return items;
  });
}

async function readSubspaces(fields: Fields, { bands, points, size }: Counts) {
  await fields.record('the invariant spread', () => fields.reals(1));
  const windows = await perPoint(fields, 'the windows', points, async () =>
    (await fields.integers(bands)).flatMap((inside, band) => (inside ? [band] : [])),
  );
  const widths = await fields.record('the sizes of the windows', () => fields.integers(points));
  if (windows.some(({ length }, point) => length !== widths[point])) {
    throw fields.error('the windows do not have their sizes, so the file is damaged', RESTORE_FILE);
  }
  // The rows of U_opt count the bands of the window only.
  const subspaces = await perPoint(fields, 'U_opt', points, async (point) => {
    const packed = await fields.complexes(bands * size);
    const subspace = new ComplexMatrix(bands, size);
    for (let column = 0; column < 2 * bands * size; column += 2 * bands) {
      windows[point].forEach((band, row) => {
        subspace.data[column + 2 * band] = packed[column + 2 * row];
        subspace.data[column + 2 * band + 1] = packed[column + 2 * row + 1];
      });
    }
    return subspace;
  });
  return { windows, subspaces };
}

function isOrthonormal(gauge: ComplexMatrix): boolean {
  const { data, rows } = multiply(gauge.adjoint(), gauge);
  for (let at = 0; at < data.length; at += 2 * (rows + 1)) data[at] -= 1;
  for (let at = 0; at < data.length; at++) if (!(Math.abs(data[at]) < ORTHONORMAL)) return false;
  return true;
}

export async function readChk(source: Source, limits: CheckpointLimits): Promise<Checkpoint> {
  const file = source.name;
  return parseFields(await openFields(source, limits), async (fields) => {
    const { disentangled, ...header } = await readHeader(fields, file);
    const { points, neighbours, size } = header;
    const what = `${size} functions on ${points} k-points`;
    checkMemory(limits.memoryFor(header), what, limits, { file });
    if (size ** 2 * points >= 2 ** 29) {
      throw new InputError(`${what} are too many`, 'Keep functions² × k-points below 2²⁹.', { file });
    }
    const { windows, subspaces } = disentangled ? await readSubspaces(fields, header) : {};
    const gauge = await perPoint(fields, 'U', points, async (point) => {
      const rotation = new ComplexMatrix(size, size, await fields.complexes(size ** 2));
      const matrix = subspaces ? (subspaces[point] = multiply(subspaces[point], rotation)) : rotation;
      if (isOrthonormal(matrix)) return matrix;
      throw fields.error(`the functions are not orthonormal at k-point ${point + 1}`, RESTORE_FILE);
    });
    const overlaps = await perPoint(fields, 'the overlaps', points, async () => {
      const matrices = await fields.complexes(neighbours * size ** 2);
      const diagonals = new Float64Array(2 * neighbours * size);
      for (let i = 0; i < neighbours * size; i++) {
        const at = 2 * (i * size + (i % size));
        diagonals[2 * i] = matrices[at];
        diagonals[2 * i + 1] = matrices[at + 1];
      }
      return diagonals;
    });
    const centres = triples(await fields.record('the centres', () => fields.reals(3 * size)));
    if (centres.flat().some((x) => Math.abs(x) > MAX_LENGTH)) {
      throw fields.error('a centre is too far away to be physical', RESTORE_FILE);
    }
    const spreads = await fields.record('the spreads', () => fields.reals(size));
    return { ...header, file, windows, gauge, overlaps, centres, spreads };
  });
}
