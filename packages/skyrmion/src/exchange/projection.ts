// [Chen] Eqs. 29 and 30: ⟨m, R₁| J_a |n, R₂⟩ = Σ_x w_m(x − R₁)* J_a(x) w_n(x − R₂), for the functions within range of
// the site a. The sum over all x is one over the home cell and over the images of the site that it depends on.
import {
  type BlochModel,
  type GridFunctions,
  type GridPiece,
  info,
  InputError,
  norm,
  OperatorBuilder,
  type Vec3,
} from '@hall/core';
import { cellKey, minus, plus } from '@hall/core/math';
import { option, parseOptions, TASK_CONTROL } from '@hall/core/options';
import { type Backend, ComplexMatrix, multiply } from '@hall/linalg';
import { z } from 'zod';
import type { ExchangeFit } from '../field/fit/options.js';
import type { FieldTerm, FittedField } from '../field/types.js';
import type { Reach } from '../types.js';
import { fitError, rangeError } from './energy-error.js';
import { prepared, SOURCE_OPTIONS, wholeElectrons } from './prepare.js';
import { orbitalsInRange } from './range.js';
import { combined, withSpin } from './spinors.js';
import { isSameLattice } from './supercell.js';
import type { ExchangeModel, OrbitalImage, SiteCoupling, SpinFactor } from './types.js';

/** In Å. */
const SAME_CENTRE = 0.01;

export const PROJECTION_OPTIONS = SOURCE_OPTIONS.omit({ sheet: true }).extend({
  range: option.any<Reach>('the functions that a spin acts on (default: those within one cell)'),
  ...TASK_CONTROL,
});

export type ProjectionOptions = z.input<typeof PROJECTION_OPTIONS>;

/** One matrix of a site, as the pieces of the grid add up. Without a factor it depends on no spin. */
interface Sum {
  readonly factor?: SpinFactor;
  readonly matrix: ComplexMatrix;
}

/** The factor of each of the values that a term has at a point. */
function factorsOf({ kind, spin, other, points, values }: FieldTerm): (SpinFactor | undefined)[] {
  if (kind === 'constant') return [undefined];
  if (kind === 'pair') return [{ kind, other: { site: other!.site, cell: minus(other!.cell, spin.cell) } }];
  if (values.length === points.length) return [{ kind: 'isotropic' }];
  return Array.from({ length: 9 }, (_, at) => ({
    kind: 'tensor',
    pauli: Math.floor(at / 3),
    component: at % 3,
  }));
}

function checkAgreement(model: BlochModel, functions: GridFunctions, field: FittedField): void {
  const file = functions.name;
  if (
    !isSameLattice(model, functions) ||
    model.centres.length !== functions.centres.length ||
    model.centres.some((centre, i) => norm(minus(centre, functions.centres[i])) > SAME_CENTRE)
  ) {
    throw new InputError(
      `the functions are not those of the model ${model.name ?? ''}: the lattice or the centres differ`,
      'Read both from one .chk file.',
      { file },
    );
  }
  if (!isSameLattice(field, functions))
    throw new InputError(
      'the fitted field has another primitive cell than these functions',
      'Use the same lattice vectors in all runs.',
      { file },
    );
  if (field.grid.join() !== functions.grid.join()) {
    throw new InputError(
      `the functions are on a ${functions.grid.join('×')} grid, but the field has ${field.grid.join('×')} points in a primitive cell`,
      'Set nr1, nr2 and nr3 alike in all runs, with norm-conserving pseudopotentials and without reduce_unk.',
      { file },
    );
  }
}

/** Adds W† diag(v) W to each of `sums`, for the term's points within the piece. `columns` are those of W there. */
function addTerm(
  piece: GridPiece,
  term: FieldTerm,
  columns: readonly number[],
  sums: readonly Sum[],
  backend?: Backend,
): void {
  const from = term.points.findIndex((point) => point >= piece.first);
  if (from < 0) return;
  let count = 0;
  while (term.points[from + count] < piece.first + piece.count) count++;
  if (count === 0) return;
  const [kets, weighted] = [0, 0].map(() => new ComplexMatrix(count, columns.length));
  columns.forEach((column, j) => {
    for (let row = 0; row < count; row++) {
      const at = 2 * (column * piece.count + term.points[from + row] - piece.first);
      kets.data[2 * (j * count + row)] = piece.values[at];
      kets.data[2 * (j * count + row) + 1] = piece.values[at + 1];
    }
  });
  const bras = kets.adjoint();
  sums.forEach(({ matrix: { data } }, part) => {
    for (let at = 0; at < kets.data.length;) {
      for (let row = 0; row < count; row++, at += 2) {
        const value = term.values[(from + row) * sums.length + part];
        weighted.data[at] = value * kets.data[at];
        weighted.data[at + 1] = value * kets.data[at + 1];
      }
    }
    multiply(bras, weighted, { backend }).data.forEach((value, at) => (data[at] += value));
  });
}

function couplingOf(site: number, orbitals: readonly OrbitalImage[], sums: readonly Sum[]): SiteCoupling {
  const count = orbitals.length;
  const elements = Uint32Array.from(
    orbitals.flatMap((_, i) => orbitals.slice(i).map((_, j) => i * count + i + j)),
  );
  const parts = sums.flatMap(({ factor, matrix: { data } }) => {
    const values = new Float64Array(2 * elements.length);
    elements.forEach((element, index) => {
      const [i, j] = [Math.floor(element / count), element % count];
      values[2 * index] = data[2 * (j * count + i)];
      values[2 * index + 1] = i === j ? 0 : data[2 * (j * count + i) + 1];
    });
    return factor ? [{ factor, values }] : [];
  });
  return { site, orbitals, elements, parts };
}

/** A fitted field in the basis of the nonmagnetic crystal's Wannier functions. `model` has no spin. */
export async function projectField(
  model: BlochModel,
  functions: GridFunctions,
  field: FittedField & Partial<Pick<ExchangeFit, 'quality' | 'settings'>>,
  options: ProjectionOptions = {},
): Promise<ExchangeModel> {
  const { range = { cells: [1, 1, 1] }, runner } = parseOptions(PROJECTION_OPTIONS, options);
  const { lattice, dimensions, sites } = field;
  const plain = prepared(model, dimensions === 2);
  if (model.spin)
    throw new InputError('the model has spin', 'Give that of the nonmagnetic crystal, without spinors.');
  checkAgreement(model, functions, field);
  const { electrons, countNotes } = await wholeElectrons(plain, options, field.valenceElectrons);
  const size = model.centres.length;
  const orbitals = sites.map((site) => orbitalsInRange(field, site, functions, range));
  const sums = sites.map(() => new Map<string, Sum>());
  const cells = new Map<number, { cell: Vec3; index: number }>();
  const jobs = field.terms.map((term) => {
    const { site, cell: shift } = term.spin;
    const columns = orbitals[site].map(({ orbital, cell }) => {
      const key = cellKey(plus(cell, shift));
      if (!cells.has(key)) cells.set(key, { cell: plus(cell, shift), index: cells.size });
      return cells.get(key)!.index * size + orbital;
    });
    const own = factorsOf(term).map((factor) => {
      const key = JSON.stringify(factor ?? null);
      if (!sums[site].has(key)) sums[site].set(key, { factor, matrix: new ComplexMatrix(columns.length) });
      return sums[site].get(key)!;
    });
    return { term, columns, own };
  });
  const noticed = await functions.scan(
    [...cells.values()].map(({ cell }) => cell),
    (piece) => jobs.forEach(({ term, columns, own }) => addTerm(piece, term, columns, own, runner?.backend)),
    options,
  );

  const constant = new OperatorBuilder(size);
  sums.forEach((ofSite, site) => {
    const { data } = ofSite.get('null')?.matrix ?? {};
    orbitals[site].forEach((column, j, all) =>
      all.forEach((row, i) => {
        const at = 2 * (j * all.length + i);
        if (data)
          constant.add(minus(column.cell, row.cell), row.orbital, column.orbital, data[at], data[at + 1]);
      }),
    );
  });
  const counts = orbitals.map(({ length }) => length).join(', ');
  const notes = [
    ...model.notes,
    ...field.notes,
    ...noticed,
    ...countNotes,
    info('projected-field', `The fitted field acts on the ${counts} functions around each spin.`),
  ];
  const exchange: ExchangeModel = {
    lattice,
    dimensions,
    sites,
    model: withSpin({
      ...plain,
      hamiltonian: combined([1, plain.hamiltonian], [1, constant.build()]),
      notes,
    }),
    couplings: sums.map((ofSite, site) => couplingOf(site, orbitals[site], [...ofSite.values()])),
    ...(electrons !== undefined && { electrons }),
    source: { kind: 'fitted', ...field.settings, range },
  };
  const fit = field.quality && { fit: fitError(exchange, field.quality) };
  return { ...exchange, energyError: { ...fit, range: rangeError(exchange) } };
}
