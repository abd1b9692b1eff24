// The files of a Wannier90 run whose "ab initio" states are those of a tight-binding model with point orbitals,
// so that every matrix is known exactly. With its eigenvectors C, M = C(k)† exp(−i b·τ) C(k + b) and V = C† W.
import { type BlochModel, dot, reciprocalLattice, toCartesian, transpose, type Vec3, vec3 } from '@hall/core';
import { minus, plus, rounded, scaled, total } from '@hall/core/math';
import { blochMatrix, type ComplexLike, ComplexMatrix, hermitianEigensystem, multiply } from '@hall/linalg';
import { buildModel } from '@hall/wannier';
import { seededRandom } from '../../../tools/testing/index.js';

const pairs = (steps: Vec3[]) => steps.flatMap((step) => [step, scaled(step, -1)]);

// prettier-ignore
export const TRICLINIC = [[3, 0.2, 0], [0.4, 3.5, 0.1], [0.3, 0.5, 4]] as const;
// prettier-ignore
export const TRICLINIC_STEPS = pairs([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 1], [1, 0, 1]]);

/** Two orbitals with spin and seeded hoppings that break every symmetry. */
export function parentModel({
  lattice = TRICLINIC,
  origin = [0, 0, 0],
  apart = [0.2, 0.15, 0.1],
  axes = 3,
} = {}) {
  const random = seededRandom(3);
  const complex = (size: number) => ({ re: size * random(), im: size * random() });
  const hopping = (t = complex(1)) => [
    [t, complex(0.2)],
    [complex(0.2), { re: t.re + 0.3 * random(), im: t.im }],
  ];
  const cells = [0, 1, 2].slice(0, axes).map((axis) => vec3((i) => Number(i === axis)));
  return buildModel({
    lattice,
    spinful: true,
    orbitals: [origin, plus(origin, apart)].map((position, i) => ({ position, energy: i })),
    hoppings: [
      { row: 0, column: 1, value: hopping() },
      ...cells.flatMap((cell) =>
        [0, 1, 2, 3].map((e) => ({ row: e % 2, column: e >> 1, cell, value: hopping() })),
      ),
    ],
  });
}

export function matrixOf(
  rows: number,
  columns: number,
  element: (row: number, column: number) => ComplexLike,
) {
  const matrix = new ComplexMatrix(rows, columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix.set(i, j, element(i, j));
  return matrix;
}

export const product = (...factors: ComplexMatrix[]) => factors.reduce((a, b) => multiply(a, b));
const phase = (angle: number) => ({ re: Math.cos(angle), im: Math.sin(angle) });
const diagonal = (values: ComplexLike[]) =>
  matrixOf(values.length, values.length, (i, j) => (i === j ? values[i] : 0));

/** The first `size` of four functions that mix the two orbitals and keep their spins. */
export const mixing = (size = 4, angle = 0.4) =>
  matrixOf(4, size, (a, j) =>
    a === j ? Math.cos(angle) : a % 2 === j % 2 ? Math.sign(a - j) * Math.sin(angle) : 0,
  );

export interface RunSettings {
  parent?: BlochModel;
  /** W, whose columns are the functions. */
  functions?: ComplexMatrix;
  /** The cell that each function is moved to. */
  cells?: Vec3[];
  mesh?: Vec3;
  /** In steps of the mesh. */
  shift?: Vec3;
  steps?: Vec3[];
  /** Seeds the phases of the bands, as a new DFT run changes them. */
  run?: number;
  shuffled?: boolean;
  /** Bands far below the others, which the outer window leaves out. */
  coreBands?: number;
  excluded?: number[];
}

/** A record is text, integers, reals, or complex numbers in pieces. */
export type FileRecord = string | Int32Array | Float64Array | { complex: Iterable<Float64Array> };

export function makeRun(settings: RunSettings = {}) {
  const { parent = parentModel(), functions = mixing(), mesh = [3, 4, 3], shift = [0, 0, 0] } = settings;
  const { steps = TRICLINIC_STEPS, run = 0, coreBands = 0, excluded = [], cells = [] } = settings;
  const { lattice, hamiltonian } = parent;
  const [size, bands] = [functions.columns, hamiltonian.size + coreBands];
  const random = seededRandom(run);
  const kPoints = Array.from({ length: mesh[0] * mesh[1] * mesh[2] }, (_, p) =>
    vec3((a) => ((Math.floor(p / [mesh[1] * mesh[2], mesh[2], 1][a]) % mesh[a]) + shift[a]) / mesh[a]),
  )
    .map((k, p) => ({ k, rank: settings.shuffled ? Math.sin(7 * p + 1) : p }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ k }) => (settings.shuffled ? minus(k, rounded(k)) : k));
  const states = kPoints.map((k) => {
    const { values, vectors } = hermitianEigensystem(blochMatrix(hamiltonian, k));
    const own = multiply(vectors, diagonal(Array.from(values, () => phase(Math.PI * random()))));
    const moves = Array.from({ length: size }, (_, j) => phase(-2 * Math.PI * dot(k, cells[j] ?? [0, 0, 0])));
    const gauge = product(own.adjoint(), functions, diagonal(moves));
    return { energies: [...Array(coreBands).fill(-50), ...values], own, gauge };
  });
  const withCore = (matrix: ComplexMatrix) =>
    matrixOf(bands, bands, (m, n) =>
      Math.min(m, n) < coreBands ? 0 : matrix.get(m - coreBands, n - coreBands),
    );
  const links = kPoints.map((k, point) =>
    steps.map((step) => {
      const reduced = vec3((a) => step[a] / mesh[a]);
      const offsets = kPoints.map((other) => minus(plus(k, reduced), other));
      const neighbour = offsets.findIndex((offset) =>
        offset.every((x) => Math.abs(x - Math.round(x)) < 1e-9),
      );
      const b = toCartesian(reduced, reciprocalLattice(lattice));
      const phases = diagonal(parent.centres.map((centre) => phase(-dot(b, centre))));
      const overlaps = product(states[point].own.adjoint(), phases, states[neighbour].own);
      const rotated = product(states[point].gauge.adjoint(), overlaps, states[neighbour].gauge);
      return {
        line: [point + 1, neighbour + 1, ...rounded(offsets[neighbour])].join(' '),
        overlaps,
        rotated,
      };
    }),
  );
  const centres = Array.from({ length: size }, (_, j) =>
    total([
      toCartesian(cells[j] ?? [0, 0, 0], lattice),
      ...parent.centres.map((centre, a) => scaled(centre, functions.get(a, j).abs() ** 2)),
    ]),
  );
  const integers = (...values: number[]) => Int32Array.from(values);
  const complex = (matrices: ComplexMatrix[]) => ({ complex: matrices.map(({ data }) => data) });
  const disentangled = bands > size;
  const subspace = ({ gauge }) => matrixOf(bands, size, (n, j) => (n < gauge.rows ? gauge.get(n, j) : 0));
  const chk: FileRecord[] = [
    'written on  1Jan2020 at 12:00:00 ',
    integers(bands),
    integers(excluded.length),
    integers(...excluded),
    ...[lattice, reciprocalLattice(lattice)].map((rows) => Float64Array.from(transpose(rows).flat())),
    integers(kPoints.length),
    integers(...mesh),
    Float64Array.from(kPoints.flat()),
    integers(steps.length),
    integers(size),
    'postwann'.padEnd(20),
    integers(Number(disentangled)),
    ...(disentangled
      ? [
          Float64Array.of(1),
          integers(...states.flatMap(({ energies }) => energies.map((_, n) => Number(n >= coreBands)))),
          integers(...states.map(() => bands - coreBands)),
          complex(states.map(subspace)),
        ]
      : []),
    complex(states.map(({ gauge }) => (disentangled ? ComplexMatrix.identity(size) : gauge))),
    complex(links.flat().map(({ rotated }) => rotated)),
    Float64Array.from(centres.flat()),
    new Float64Array(size).fill(1),
  ];
  const spinRecords = states.map(({ own }, point) => {
    const spins = parent.spin!.components.map((S) =>
      withCore(product(own.adjoint(), blochMatrix(S, kPoints[point]), own)),
    );
    const triangle: number[] = [];
    for (let n = 0; n < bands; n++)
      for (let m = 0; m <= n; m++)
        for (const S of spins) triangle.push(2 * S.get(m, n).re, 2 * S.get(m, n).im);
    return { complex: [Float64Array.from(triangle)] };
  });
  const mmn = links
    .flat()
    .map(({ line, overlaps }) => `${line}\n${pairLines(withCore(overlaps).data, fixed)}`);
  return {
    kPoints,
    centres,
    states,
    chk,
    spn: ['Created today'.padEnd(60), integers(bands, kPoints.length), ...spinRecords] as FileRecord[],
    eig: states
      .flatMap(({ energies }, p) => energies.map((E, n) => `${n + 1} ${p + 1}${fixed(E)}\n`))
      .join(''),
    mmn: `Created today\n${bands} ${kPoints.length} ${steps.length}\n${mmn.join('')}`,
    win:
      `num_wann = ${size}\nnum_bands = ${bands}\nspinors = true\nmp_grid = ${mesh.join(' ')}\n` +
      `begin unit_cell_cart\n${lattice.map((row) => row.join(' ')).join('\n')}\nend unit_cell_cart\n` +
      `begin kpoints\n${kPoints.map((k) => k.map(fixed).join('')).join('\n')}\nend kpoints\n`,
  };
}

export const fixed = (x: number) => x.toFixed(12).padStart(18);

export function pairLines(values: Float64Array, show: (x: number) => string): string {
  return Array.from(
    { length: values.length / 2 },
    (_, i) => `${show(values[2 * i])}${show(values[2 * i + 1])}\n`,
  ).join('');
}

export function asText(records: readonly FileRecord[]): string {
  const show = (x: number) =>
    x
      .toExponential(16)
      .toUpperCase()
      .replace(/([+-])(\d)$/, '$10$2')
      .padStart(26);
  const text = (record: FileRecord) => {
    if (typeof record === 'string') return `${record}\n`;
    if ('complex' in record) return [...record.complex].map((piece) => pairLines(piece, show)).join('');
    return record.length === 0 ? '' : `${record.join(record.length > 9 ? '\n' : ' ')}\n`;
  };
  return records.map(text).join('');
}

/** As gfortran writes them, in parts of at most `partBytes`. */
export function asBinary(
  records: readonly FileRecord[],
  { bigEndian = false, markerBytes = 4, partBytes = 2 ** 31 - 9 } = {},
) {
  const bytesOf = (values: Int32Array | Float64Array | BigInt64Array) => {
    const bytes = Buffer.from(values.slice().buffer);
    return !bigEndian ? bytes : values.BYTES_PER_ELEMENT === 4 ? bytes.swap32() : bytes.swap64();
  };
  const marker = (length: number) =>
    bytesOf(markerBytes === 4 ? Int32Array.of(length) : BigInt64Array.of(BigInt(length)));
  return Buffer.concat(
    records.flatMap((record) => {
      const pieces = typeof record !== 'string' && ('complex' in record ? [...record.complex] : [record]);
      const bytes = pieces ? Buffer.concat(pieces.map(bytesOf)) : Buffer.from(record as string);
      const count = Math.max(1, Math.ceil(bytes.length / partBytes));
      return Array.from({ length: count }, (_, i) => {
        const part = bytes.subarray(i * partBytes, (i + 1) * partBytes);
        return [
          marker(i < count - 1 ? -part.length : part.length),
          part,
          marker(i > 0 ? -part.length : part.length),
        ];
      }).flat();
    }),
  );
}

export function filesOf({
  chk,
  eig,
  mmn,
  spn,
  win,
}: ReturnType<typeof makeRun>): Record<string, string | Uint8Array> {
  return { 'x.chk': asBinary(chk), 'x.eig': eig, 'x.mmn': mmn, 'x.spn': asBinary(spn), 'x.win': win };
}
