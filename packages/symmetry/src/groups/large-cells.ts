// moyo's time grows as the cube of the atoms or faster. A large cell is therefore folded onto its primitive cell
// first, and if that is large too, its operations are found here. Both take a time in proportion to the atoms.
import { inverse, type Mat3, matrixProduct, norm, toCartesian, type Vec3 } from '@hall/core';
import { mean, minus, plus, rounded, scaled } from '@hall/core/math';
import { latticeGroup } from '../lattice-group.js';
import {
  applyOperation,
  generateGroup,
  IDENTITY,
  type PointOperation,
  type SpaceOperation,
} from '../operation.js';
import { SiteFinder } from '../site-finder.js';
import { cellWithTranslation } from './cells.js';
import { LastFailure } from './last-failure.js';

/** Atoms of numbered kinds, in a reduced cell. */
export interface Cell {
  readonly lattice: Mat3;
  readonly positions: readonly Vec3[];
  readonly kinds: readonly number[];
}

/** moyo is quick enough up to this many atoms. */
const FEW = 64;

/** The atoms whose mean offset corrects a translation. */
const SAMPLE = 32;

/** Points on no symmetry element. Two kinds of atom on their orbits have the group's symmetry and no more. */
export const GENERAL_POSITIONS: readonly Vec3[] = [
  [0.1234567, 0.2718282, 0.4142136],
  [0.7320508, 0.5772157, 0.0931472],
];

interface Match {
  readonly operation: SpaceOperation;
  /** The atom onto which each atom is taken. */
  readonly images: readonly number[];
  /** In Å, the farthest that an atom lands from its image. */
  readonly misfit: number;
}

/** Gives, for a rotation, the operations that leave every atom within `tolerance` Å of one of its kind. */
function operationSearch(
  { lattice, positions, kinds }: Cell,
  tolerance: number,
): (rotation: PointOperation) => Generator<Match> {
  const members: number[][] = [];
  kinds.forEach((kind, atom) => (members[kind] ??= []).push(atom));
  // A translation that is taken from one atom is itself off by up to the tolerance.
  const finders = members.map(
    (atoms) =>
      new SiteFinder(
        lattice,
        2 * tolerance,
        atoms.map((atom) => positions[atom]),
      ),
  );
  const find = (point: Vec3, like: number) => finders[kinds[like]].find(point);
  const lastFailure = new LastFailure(
    positions,
    (point, like) => members[kinds[like]][find(point, like)?.index ?? -1],
  );
  const rarest = members.reduce((fewest, atoms) => (atoms.length < fewest.length ? atoms : fewest));
  const stride = Math.ceil(positions.length / SAMPLE);

  function corrected(rough: SpaceOperation): SpaceOperation | undefined {
    const offsets: Vec3[] = [];
    for (let atom = 0; atom < positions.length; atom += stride) {
      const image = applyOperation(rough, positions[atom]);
      const match = find(image, atom);
      if (!match) return undefined;
      offsets.push(minus(plus(positions[members[kinds[atom]][match.index]], match.cell), image));
    }
    return { ...rough, translation: plus(rough.translation, mean(offsets)) };
  }

  return function* (point) {
    const turned = applyOperation({ ...point, translation: [0, 0, 0] }, positions[rarest[0]]);
    for (const target of rarest) {
      const rough = { ...point, translation: minus(positions[target], turned) };
      const isNear = (atom: number): boolean => !!find(applyOperation(rough, positions[atom]), atom);
      const operation = lastFailure.clears(rough, isNear) && corrected(rough);
      if (!operation) continue;
      const images: number[] = [];
      let misfit = 0;
      const lands = (atom: number): boolean => {
        const match = find(applyOperation(operation, positions[atom]), atom);
        if (!match) return false;
        images[atom] = members[kinds[atom]][match.index];
        misfit = Math.max(misfit, match.distance);
        return match.distance <= tolerance;
      };
      if (lastFailure.holds(operation, lands) && new Set(images).size === images.length)
        yield { operation, images, misfit };
    }
  };
}

/** `spreads` bounds, in Å, how far the atoms that each position stands for are from it. */
type FoldedCell = Cell & { readonly spreads: readonly number[] };

/** The mean of the atoms that a translation joins, unless small steps have added up to more than the tolerance. */
function foldedBy(cell: FoldedCell, { operation, images }: Match, tolerance: number): FoldedCell | undefined {
  const seen = new Set<number>();
  const cycles = images.flatMap((_, first) => {
    const cycle: number[] = [];
    for (let atom = first; !seen.has(atom); atom = images[atom]) {
      seen.add(atom);
      cycle.push(atom);
    }
    return cycle.length > 0 ? [cycle] : [];
  });
  const order = cycles[0].length;
  if (order === 1 || cycles.some(({ length }) => length !== order)) return undefined;
  const step = scaled(rounded(scaled(operation.translation, order)), 1 / order);
  const lattice = cellWithTranslation(cell.lattice, step, order);
  if (!lattice) return undefined;
  const toFolded = matrixProduct(cell.lattice, inverse(lattice));
  const sites = cycles.map((cycle) => {
    const points = cycle.map((atom) => toCartesian(cell.positions[atom], toFolded));
    const copies = points.map((point) => minus(point, rounded(minus(point, points[0]))));
    const position = mean(copies);
    const gaps = copies.map(
      (copy, i) => norm(toCartesian(minus(copy, position), lattice)) + cell.spreads[cycle[i]],
    );
    return { position, spread: gaps.reduce((most, gap) => Math.max(most, gap)) };
  });
  if (sites.some(({ spread }) => spread > tolerance)) return undefined;
  return {
    lattice,
    positions: sites.map(({ position }) => position),
    kinds: cycles.map(([atom]) => cell.kinds[atom]),
    spreads: sites.map(({ spread }) => spread),
  };
}

function primitiveCell(cell: FoldedCell, tolerance: number): Cell {
  for (const match of operationSearch(cell, tolerance)(IDENTITY)) {
    const folded = foldedBy(cell, match, tolerance);
    if (folded) return primitiveCell(folded, tolerance);
  }
  return cell;
}

/** A cell of few atoms that has the same space group, origin and frame, and the tolerance at which it has. */
export function smallEquivalent(given: Cell, tolerance: number): { cell: Cell; tolerance: number } {
  if (given.positions.length <= FEW) return { cell: given, tolerance };
  const cell = primitiveCell({ ...given, spreads: given.kinds.map(() => 0) }, tolerance);
  if (cell.positions.length <= FEW) return { cell, tolerance };
  const { lattice } = cell;
  const search = operationSearch(cell, tolerance);
  const operations = latticeGroup(lattice, tolerance / Math.min(...lattice.map(norm))).flatMap((rotation) => {
    // Along a slow modulation, the neighbours of an operation pass too.
    const [match] = [...search(rotation)].sort((a, b) => a.misfit - b.misfit);
    return match ? [match.operation] : [];
  });
  // At the edge of the tolerance the operations that pass need not form a group.
  if (generateGroup(operations)?.length !== operations.length) return smallEquivalent(given, tolerance / 2);
  const positions = GENERAL_POSITIONS.flatMap((point) => operations.map((one) => applyOperation(one, point)));
  return {
    cell: { lattice, positions, kinds: positions.map((_, i) => +(i >= operations.length)) },
    tolerance,
  };
}
