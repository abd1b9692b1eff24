// The high-symmetry directions of a space: the smallest subspaces that some operations keep, with or without
// time reversal. An operation is given by its matrix within the space, which it need not keep as a whole.
import { dotProduct, largestSize } from '@hall/core/math';

export type Direction = number[];
export type Rows = readonly (readonly number[])[];

const NOTHING = 1e-6;

const unitsOf = (dimension: number): Direction[] =>
  Array.from({ length: dimension }, (_, i) => Array.from({ length: dimension }, (_, j) => +(i === j)));

/** Gram-Schmidt: the orthonormal vectors that `rows` add to an orthonormal `start`. */
function added(start: Rows, rows: Rows): Direction[] {
  const all = [...start];
  for (const row of rows) {
    const rest = [...row];
    for (const unit of all) {
      const overlap = dotProduct(unit, rest);
      for (let i = 0; i < rest.length; i++) rest[i] -= overlap * unit[i];
    }
    const length = Math.hypot(...rest);
    if (length > NOTHING) all.push(rest.map((x) => x / length));
  }
  return all.slice(start.length) as Direction[];
}

const keyOf = (rows: Rows): string =>
  rows.map((row) => row.map((x) => Math.round(1e5 * x + 0.123) + 0)).join(';');

/** Fewest components first, then fewest minus signs, then the earliest components. */
function bySimplicity(a: Direction, b: Direction): number {
  const count = (direction: Direction, test: (x: number) => boolean) => direction.filter(test).length;
  const tests = [(x: number) => Math.abs(x) > NOTHING, (x: number) => x < -NOTHING];
  const gaps = [...tests.map((test) => count(a, test) - count(b, test)), ...a.map((x, i) => b[i] - x)];
  return gaps.find((gap) => Math.abs(gap) > NOTHING) ?? 0;
}

/** A subspace is held as the orthonormal conditions that its vectors meet. */
function smallestSubspaces(matrices: readonly Rows[], units: Rows): Direction[] {
  const dimension = units.length;
  // Gram-Schmidt on the units gives each subspace one basis, whatever its conditions are.
  const basisOf = (conditions: Rows) => added(conditions, units);
  const fixed = new Map<string, Rows>();
  for (const matrix of matrices) {
    for (const sign of [1, -1]) {
      const conditions = added(
        [],
        matrix.map((row, i) => row.map((x, j) => x - sign * units[i][j])),
      );
      if (conditions.length > 0 && conditions.length < dimension)
        fixed.set(keyOf(basisOf(conditions)), conditions);
    }
  }
  const [seen, found] = [new Set<string>(), [] as Direction[]];
  function descend(conditions: Rows, options: readonly Rows[]): void {
    const smaller = options.flatMap((own) => {
      const more = added(conditions, own);
      return more.length > 0 && conditions.length + more.length < dimension
        ? [{ own, all: [...conditions, ...more] }]
        : [];
    });
    if (smaller.length === 0) found.push(basisOf(conditions)[0]);
    for (const { all } of smaller) {
      const key = keyOf(basisOf(all));
      if (seen.has(key)) continue;
      seen.add(key);
      descend(all, all.length + 1 < dimension ? smaller.map(({ own }) => own) : []);
    }
  }
  descend([], [...fixed.values()]);
  return found;
}

const applied = (matrix: Rows, direction: Direction) => matrix.map((row) => dotProduct(row, direction));

/** The direction of another space that is nearest to `direction` among those with all its symmetry, if there is one. */
export function matchingDirection(
  direction: Direction,
  matrices: readonly Rows[],
  others: readonly Rows[],
): Direction | undefined {
  const units = unitsOf(others[0].length);
  const conditions = matrices.flatMap((matrix, g) => {
    const sign = dotProduct(direction, applied(matrix, direction));
    return Math.abs(sign) > 1 - 1e-9
      ? others[g].map((row, i) => row.map((x, j) => x - Math.sign(sign) * units[i][j]))
      : [];
  });
  return added(added([], conditions), [units.map((_, i) => direction[i] ?? 0), ...units])[0];
}

export const isParallel = (a: Direction, b: Direction): boolean => Math.abs(dotProduct(a, b)) > 1 - 1e-9;

/** The first few basis vectors and the high-symmetry directions, without those that an operation makes of earlier ones. */
function distinctDirections(matrices: readonly Rows[], partners: number): Direction[] {
  const units = unitsOf(matrices[0].length);
  const kept: Direction[] = [];
  const images: Direction[] = [];
  for (const direction of [
    ...units.slice(0, partners),
    ...smallestSubspaces(matrices, units).sort(bySimplicity),
  ]) {
    if (images.some((image) => isParallel(image, direction))) continue;
    kept.push(direction);
    images.push(...matrices.map((matrix) => applied(matrix, direction)));
  }
  return kept;
}

/** Remembers its answers by the matrices, or by a `label` that stands for them and spares making them. */
export function directionFinder(): (
  matricesOf: () => readonly Rows[],
  partners: number,
  label: string | null,
) => Direction[] {
  const known = new Map<string, Direction[]>();
  return (matricesOf, partners, label) => {
    const key = label ?? `${partners} ${matricesOf().map(keyOf).join('|')}`;
    if (!known.has(key)) known.set(key, distinctDirections(matricesOf(), partners));
    return known.get(key)!;
  };
}

/** As `x`, `x+y+z` or `x-0.577y`, for components that have these names. */
export function directionName(direction: Direction, names: readonly string[]): string {
  const largest = largestSize(direction);
  const terms = direction.flatMap((x, i) =>
    Math.abs(x) > 1e-3 * largest ? [{ factor: Number((x / largest).toFixed(3)), name: names[i] }] : [],
  );
  if (terms.length === 1) return terms[0].name;
  const term = ({ factor, name }: (typeof terms)[number]) =>
    `${factor < 0 ? '-' : '+'}${Math.abs(factor) === 1 && name ? '' : Math.abs(factor)}${name.includes('-') ? `(${name})` : name}`;
  return terms.map(term).join('').replace(/^\+/, '');
}
