// The radii of the spheres, in Å. Those that are not given change only in steps, so that small displacements
// leave the definition of a moment alone.
import { InputError, type Note } from '@hall/core';
import { info, quoted } from '@hall/core/internal';
import { pairsWithin } from '../basis/pairs.js';
import type { Target } from '../constraint/targets.js';
import type { DftSystem } from '../types.js';
import { checkValue, isPositive } from './check-system.js';

const USUAL = 1.15;
const STEP = 0.05;
const LARGEST = 10;

function givenRadii(
  { sphereRadius: given, atoms }: DftSystem,
  targets: readonly Target[],
): Map<string, number> {
  const labels = atoms.map(({ species }) => species);
  const held = labels.filter((_, atom) => targets[atom].axes.length > 0);
  const radii = new Map<string, number>(
    typeof given === 'object'
      ? Object.entries(given ?? {})
      : given === undefined
        ? []
        : (held.length ? held : labels).map((label) => [label, given]),
  );
  for (const [label, radius] of radii) {
    if (!labels.includes(label))
      throw new InputError(
        `a radius is given for ${quoted(label)}`,
        `Choose from ${[...new Set(labels)].join(', ')}.`,
      );
    checkValue(
      'the radius of a sphere',
      radius,
      (r) => isPositive(r) && r >= 0.2 && r <= LARGEST,
      `Give from 0.2 to ${LARGEST} Å.`,
    );
  }
  return radii;
}

/** One for each atom. Those that are not given leave room for bonds to shorten by `slack`. */
export function sphereRadii(
  system: DftSystem,
  targets: readonly Target[],
  notes: Note[] = [],
  slack = 0,
): number[] {
  const { lattice, atoms } = system;
  const given = givenRadii(system, targets);
  const radii = new Map(atoms.map(({ species }) => [species, given.get(species) ?? USUAL]));
  const pairs = [
    ...pairsWithin(
      { lattice, positions: atoms.map(({ position }) => position) },
      2 * Math.max(...radii.values()) + slack,
    ),
  ];
  for (const { from, to, distance } of pairs) {
    const [own, other] = [atoms[from].species, atoms[to].species];
    if (given.has(own)) continue;
    const room = distance - slack - (given.get(other) ?? (distance - slack) / 2);
    radii.set(
      own,
      Math.min(radii.get(own)!, Math.max(STEP, Number((STEP * Math.floor(room / STEP - 1e-6)).toFixed(2)))),
    );
  }
  const radiusOf = (atom: number) => radii.get(atoms[atom].species)!;
  const overlap = pairs
    .toSorted((a, b) => a.distance - b.distance)
    .find(({ from, to, distance }) => radiusOf(from) + radiusOf(to) > distance + 1e-9);
  if (overlap) {
    const { from, to, distance } = overlap;
    throw new InputError(
      `the spheres of atoms ${from + 1} and ${to + 1} overlap: their radii are ${radiusOf(from).toFixed(3)} and ${radiusOf(to).toFixed(3)} Å, and they are ${distance.toFixed(3)} Å apart`,
      'Give smaller radii (--radius), or leave them out.',
    );
  }
  if (
    atoms.some(
      ({ species }, atom) => targets[atom].axes.length > 0 && !given.has(species) && radiusOf(atom) < USUAL,
    )
  )
    notes.push(
      info(
        'spheres-shrunk',
        `A constrained sphere was made smaller than ${USUAL} Å to fit. To compare geometries, give one radius for all.`,
      ),
    );
  return atoms.map((_, atom) => radiusOf(atom));
}
