// What hall takes from moyo, in hall's conventions. Its matrices are stored column by column.
import {
  type Mat3,
  mat3,
  matrixProduct,
  norm,
  type Structure,
  toCartesian,
  toReduced,
  type Vec3,
} from '@hall/core';
import { minus, plus } from '@hall/core/math';
import * as moyo from '@spglib/moyo-wasm';
import { compositionOf } from '../occupancy.js';
import { applyOperation, type SpaceOperation } from '../operation.js';
import { inPrimitiveCell, reducedCell, type SpaceGroupCell } from './cells.js';
import { type Cell, smallEquivalent } from './large-cells.js';

export { startMoyo } from '#start-moyo';

const MAGNETIC_GROUPS = 1651;

/** As a share of the shortest lattice vector. At looser tolerances moyo's search may never end. */
const LOOSEST = 0.2;

/** A space group in the frame of the structure, with its standard cells. */
export interface FoundGroup {
  readonly number: number;
  readonly symbol: string;
  readonly primitive: SpaceGroupCell;
  readonly conventional: Mat3;
  /** Cartesian. */
  readonly origin: Vec3;
  /** moyo changes the tolerance where the operations that pass do not form a group. */
  readonly tolerance: number;
}

export interface MagneticType {
  readonly bns: string;
  readonly uni: number;
  readonly type: 1 | 2 | 3 | 4;
}

function operationOf(given: moyo.MoyoOperation & { time_reversal?: boolean }): SpaceOperation {
  const { rotation, translation, time_reversal: timeReversal = false } = given;
  return { rotation: mat3((i, j) => rotation[3 * j + i]), translation, timeReversal };
}

function numbered({ lattice: given, atoms }: Structure): Cell {
  const lattice = reducedCell(given);
  const numbers = new Map<string, number>();
  return {
    lattice,
    positions: atoms.map(({ position }) => toReduced(toCartesian(position, given), lattice)),
    kinds: atoms
      .map(compositionOf)
      .map((name) => numbers.get(name) ?? numbers.set(name, numbers.size).size - 1),
  };
}

const bounded = (tolerance: number, { lattice }: Cell): number =>
  Math.min(tolerance, LOOSEST * Math.min(...lattice.map(norm)));

function analyse({ lattice, positions, kinds }: Cell, tolerance: number): moyo.MoyoDataset | undefined {
  const input = { lattice: { basis: lattice.flat() }, positions, numbers: kinds };
  try {
    return moyo.analyze_cell(JSON.stringify(input), tolerance, 'Standard');
  } catch (error) {
    // moyo throws a string when its search fails.
    if (typeof error === 'string') return undefined;
    throw error;
  }
}

/**
 * The space group of the atoms, or undefined if moyo finds none. The operations are those of the tables,
 * so they form an exact group, and include those that a supercell hides.
 */
export function findSpaceGroup(structure: Structure, tolerance: number): FoundGroup | undefined {
  const given = numbered(structure);
  const small = smallEquivalent(given, bounded(tolerance, given));
  const dataset = analyse(small.cell, bounded(small.tolerance, small.cell));
  const cell = small.cell.lattice;
  if (!dataset) return undefined;
  const cellFrom = (columns: readonly number[]): Mat3 =>
    matrixProduct(
      mat3((i, j) => columns[3 * i + j]),
      cell,
    );
  const conventional = cellFrom(dataset.std_linear);
  const origin = toCartesian(dataset.std_origin_shift, cell);
  const shift = toReduced(origin, conventional);
  const operations = moyo
    .operations_from_number(dataset.number, { type: 'HallNumber', value: dataset.hall_number }, false)
    .map(operationOf)
    .map((operation) => ({
      ...operation,
      translation: plus(shift, applyOperation(operation, minus([0, 0, 0], shift))),
    }));
  return {
    number: dataset.number,
    symbol: moyo.space_group_type(dataset.number).hm_short.replaceAll(' ', ''),
    primitive: inPrimitiveCell({ lattice: conventional, operations }, cellFrom(dataset.prim_std_linear)),
    conventional,
    origin,
    tolerance: dataset.symprec,
  };
}

let magneticTypes: moyo.MoyoMagneticSpaceGroupType[] | undefined;

/** The magnetic groups of one type whose BNS number begins with `number`. */
export function magneticTypesOf(number: number, type: MagneticType['type']): MagneticType[] {
  magneticTypes ??= Array.from({ length: MAGNETIC_GROUPS }, (_, i) => moyo.magnetic_space_group_type(i + 1));
  return magneticTypes
    .filter((entry) => entry.number === number && entry.construct_type === type)
    .map((entry) => ({ bns: entry.bns_number, uni: entry.uni_number, type }));
}

/** In the standard primitive cell. */
export function tabulatedOperations({ uni }: MagneticType): SpaceOperation[] {
  return moyo.magnetic_operations_from_uni_number(uni, true).map(operationOf);
}
