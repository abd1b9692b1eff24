// The radii of the spheres, in Å. Those that are not given change only in steps, so that small displacements
// leave the definition of a moment alone.
import { elementOf, info, type Note } from '@hall/core';
import { sphereRadii } from '@hall/core/math';
import type { Target } from '../constraint/targets.js';
import type { DftSystem } from '../types.js';

const USUAL = 1.15;
const STEP = 0.05;

/** One for each atom. Those that are not given leave room for bonds to shorten by `slack`. */
export function momentSpheres(
  system: DftSystem,
  targets: readonly Target[],
  notes: Note[] = [],
  slack = 0,
): number[] {
  const { atoms, sphereRadius } = system;
  const labels = atoms.map(({ species }) => species);
  const held = labels.filter((_, atom) => targets[atom].axes.length > 0);
  // One number is for the constrained atoms, if there are any.
  const given =
    typeof sphereRadius === 'number' && held.length > 0
      ? Object.fromEntries(held.map((label) => [label, sphereRadius]))
      : (sphereRadius ?? {});
  const fit = (room: number) => Math.max(STEP, Number((STEP * Math.floor(room / STEP - 1e-6)).toFixed(2)));
  const radii = sphereRadii(system, given, { largest: USUAL, fit, slack });
  const isGiven = (label: string) =>
    [label, elementOf(label)!].some((name) => Object.hasOwn(Object(given), name));
  if (held.some((label) => !isGiven(label) && radii[label] < USUAL))
    notes.push(
      info(
        'spheres-shrunk',
        `A constrained sphere was made smaller than ${USUAL} Å to fit. To compare geometries, give one radius for all.`,
      ),
    );
  return labels.map((label) => radii[label]);
}
