// From the projections to the atomic orbital that each function stands for.
import {
  type Atom,
  type AtomicOrbital,
  baseName,
  info,
  InputError,
  type Mat3,
  type Note,
  toReduced,
  type Vec3,
  withoutUndefined,
} from '@hall/core';
import { withoutComment } from '@hall/core/formats';
import { minus, plus } from '@hall/core/math';
import { findOverlap, shellsOf } from '../basis/on-site.js';
import { nearestCell, secondDistance } from '../cells.js';
import { type Crystal, parseProjections, type Projection } from '../files/projections.js';
import type { Win } from '../files/win.js';
import type { Geometry } from './nearest-images.js';

/**
 * How far in Å a centre may lie from its site for on-site L. A function that was only projected is polarised and not
 * mixed, and a hybrid's own lobe moves it by up to half a bond.
 */
const MAX_DRIFT = { pure: 0.3, projected: 0.5, hybrid: 1 };

/** In Å: how much nearer a site must be than its next image, and another atom than the site, to count. */
const MARGIN = { image: 0.1, atom: 0.3 };

const OPTION = '`projections`';
const GIVE_PROJECTIONS = 'Give `projections`.';

/** A value, or else why there is none and what to do, as the end of a sentence. */
export type Attempt<Value> =
  | { readonly value: Value; readonly obstacle?: undefined }
  | { readonly value?: undefined; readonly obstacle: string };

/** Lines in the syntax of the projections block. */
export function projectionsIn(text: string, crystal: Crystal): Projection[] {
  const lines = text
    .split(/\r\n?|\n/)
    .map((line, index) => ({ text: withoutComment(line), file: OPTION, line: index + 1 }))
    .filter(({ text }) => text !== '' && !/^(begin|end)\s*projections$/i.test(text));
  return parseProjections(lines, crystal).listed;
}

function fromText(text: string, crystal: Crystal, size: number): Projection[] {
  const listed = projectionsIn(text, crystal);
  if (listed.length === size) return listed;
  throw new InputError(
    `these are ${listed.length} functions${crystal.spinors ? ' with spin' : ''}, but the model has ${size}`,
    'List every function of the model once.',
    { file: OPTION },
  );
}

function fromWin(win: Win | undefined, crystal: Crystal, size: number): Attempt<Projection[]> {
  if (!win?.projections) return { obstacle: `no .win file lists the projections. ${GIVE_PROJECTIONS}` };
  const { listed, random } = parseProjections(win.projections.lines, crystal);
  const chosen = win.selected?.flatMap((index) => listed[index] ?? []) ?? listed;
  if (chosen.length === size) return { value: chosen };
  const fault =
    random && chosen.length < size
      ? 'has random projections'
      : `lists ${chosen.length} projections for ${size} functions`;
  return { obstacle: `${baseName(win.file)} ${fault}. ${GIVE_PROJECTIONS}` };
}

/** How many orbitals the projections list without spin, if they can be read so and list all functions. */
export function orbitalCount(
  text: string | undefined,
  win: Win | undefined,
  crystal: Omit<Crystal, 'spinors'>,
): number | undefined {
  const spinless = { ...crystal, spinors: false };
  try {
    if (text !== undefined) return projectionsIn(text, spinless).length;
    if (!win?.projections || win.selected) return undefined;
    const { listed, random } = parseProjections(win.projections.lines, spinless);
    return random ? undefined : listed.length;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A fault in the user's option is refused. One in the .win file costs only L, and perhaps S. */
export function findProjections(
  text: string | undefined,
  win: Win | undefined,
  crystal: Crystal,
  size: number,
): Attempt<Projection[]> {
  if (text !== undefined) return { value: fromText(text, crystal, size) };
  try {
    return fromWin(win, crystal, size);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const place = `${baseName(error.file ?? '')}:${error.line}`;
    return { obstacle: `the projections cannot be read (${place}: ${error.problem}). ${error.remedy}` };
  }
}

/** A shell is a value of r. Only where that leaves functions overlapping does zona part them too. */
function withShells(projections: readonly Projection[]): AtomicOrbital[] {
  const basis = projections.map(({ site, l, mr, radial, axes, spin }) =>
    withoutUndefined({ site, l, mr, shell: radial - 1, axes, spin }),
  );
  let unused = basis.reduce((highest, { shell }) => Math.max(highest, shell), 0) + 1;
  for (const members of shellsOf(basis)) {
    if (!findOverlap(members.map((index) => basis[index]))) continue;
    const widths = [...new Set(members.map((index) => projections[index].diffusivity))];
    for (const index of members) basis[index].shell = unused + widths.indexOf(projections[index].diffusivity);
    unused += widths.length;
  }
  return basis;
}

/** Why a centre, in reduced coordinates, belongs to no one image of its site. */
function misplacement(centre: Vec3, site: Vec3, lattice: Mat3, atoms: readonly Atom[]): string | undefined {
  const { distance } = nearestCell(minus(centre, site), lattice);
  const away = `lies ${distance.toFixed(2)} Å from the site of its projection`;
  if (secondDistance(minus(centre, site), lattice) < distance + MARGIN.image) {
    return `${away} and about as far from that site in another cell`;
  }
  if (distance <= MARGIN.atom) return undefined;
  const distances = atoms.map(({ position }) => nearestCell(minus(centre, position), lattice).distance);
  const least = Math.min(...distances);
  if (least >= distance - MARGIN.atom) return undefined;
  const index = distances.indexOf(least);
  return `${away} but ${least.toFixed(2)} Å from atom ${index + 1} (${atoms[index].species})`;
}

/** Keeps the reason for symmetrising to give, also where L is supplied. It concerns no response itself. */
export const noBasisNote = (obstacle: string): Note =>
  info('no-atomic-basis', `The functions cannot be taken for atomic orbitals, as ${obstacle}`, []);

/** Each orbital goes to the image of its site that is nearest to the function's centre. */
export function placeBasis(
  projections: readonly Projection[],
  { lattice, centres }: Geometry,
  atoms: readonly Atom[] = [],
  isProjected = false,
): Attempt<{ basis: AtomicOrbital[]; drift?: string }> {
  for (const [index, { site }] of projections.entries()) {
    const fault = misplacement(toReduced(centres[index], lattice), site, lattice, atoms);
    if (!fault) continue;
    const remedy = 'Give `projections` that match the centres, or run Wannier90 with num_iter = 0.';
    return { obstacle: `function ${index + 1} ${fault}. ${remedy}` };
  }
  const drifted: { index: number; distance: number }[] = [];
  const basis = withShells(projections).map((orbital, index) => {
    const { cell, distance } = nearestCell(minus(toReduced(centres[index], lattice), orbital.site), lattice);
    const limit = orbital.l < 0 ? MAX_DRIFT.hybrid : isProjected ? MAX_DRIFT.projected : MAX_DRIFT.pure;
    if (distance > limit && orbital.l !== 0) drifted.push({ index, distance });
    return { ...orbital, site: plus(orbital.site, cell) };
  });
  const clash = findOverlap(basis);
  if (clash) return { obstacle: `projections ${clash[0] + 1} and ${clash[1] + 1} are not orthogonal.` };
  if (drifted.length === 0) return { value: { basis } };
  const [worst] = drifted.sort((a, b) => b.distance - a.distance);
  const drift =
    `${drifted.length} of ${basis.length} functions lie away from the sites of their projections, ` +
    `function ${worst.index + 1} by ${worst.distance.toFixed(2)} Å. Check the projections, or use num_iter = 0.`;
  return { value: { basis, drift } };
}
