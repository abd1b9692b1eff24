// The symmetry that a model ought to have: that of its atoms and their exchange fields. No sum relies on this.
import { type BlochModel, forEachTerm, norm, toCartesian, toReduced, transpose, type Vec3 } from '@hall/core';
import { largestSize, minus, rounded } from '@hall/core/math';
import {
  atomImages,
  generateGroup,
  latticeGroup,
  type PointOperation,
  POSITION_TOLERANCE,
  tensorAction,
} from '@hall/symmetry/point-groups';
import { isolatedAxes } from '../sheet.js';

/** In eV: the levels and exchange fields of sites that differ by less count as equal, at first. Later entries take weaker ones for real. */
const FIELD_TOLERANCES = [0.1, 0.01, 0.001, 0.0001];

/** In Å: orbitals this close share a site. */
const SITE_RADIUS = 0.8;

/** A perfect supercell has as many as it has cells, and all fit alike. */
const MOST_TRANSLATIONS = 4;

const FIELD = { rank: 1, inversion: 1, timeReversal: -1 } as const;

const distance = ({ lattice }: BlochModel, offset: Vec3) =>
  norm(toCartesian(minus(offset, rounded(offset)), lattice));

/** The site of each orbital: its nearest atom, or without atoms the first orbital near it. */
function sitesOf(model: BlochModel): number[] {
  const { atoms, centres, lattice } = model;
  if (!atoms?.length)
    return centres.map((centre) => centres.findIndex((other) => norm(minus(centre, other)) < SITE_RADIUS));
  return centres.map((centre) => {
    const distances = atoms.map(({ position }) =>
      distance(model, minus(toReduced(centre, lattice), position)),
    );
    const least = Math.min(...distances);
    return distances.findIndex((own) => own < least + POSITION_TOLERANCE);
  });
}

/** In eV: what tells a site from the others, beside its element. */
interface SitePotential {
  /** Tr H over the number of its states. */
  readonly level: number;
  /** The exchange splitting as a vector, 4 Tr (H − level) S over that number. One channel of spin counts as 2 eV. */
  readonly field: Vec3;
}

function sitePotentials(model: BlochModel): SitePotential[] {
  const { hamiltonian, spin, centres, atoms } = model;
  const sites = sitesOf(model);
  const all = (atoms?.length ? atoms : centres).map((_, site) => ({
    states: sites.filter((own) => own === site).length,
    level: 0,
    field: [0, 0, 0] as [number, number, number],
  }));
  const onSite = new Map<number, [number, number]>();
  const isHome = (cell: Vec3) => cell[0] === 0 && cell[1] === 0 && cell[2] === 0;
  forEachTerm(hamiltonian, (cell, i, j, re, im) => {
    if (!isHome(cell)) return;
    onSite.set(i * centres.length + j, [re, im]);
    if (i === j) all[sites[i]].level += re / all[sites[i]].states;
  });
  spin?.components.forEach((component, axis) =>
    forEachTerm(component, (cell, i, j, re, im) => {
      if (!isHome(cell)) return;
      const [site, [hRe, hIm]] = [all[sites[i]], onSite.get(i * centres.length + j) ?? [0, 0]];
      site.field[axis] += (4 * ((i === j ? hRe - site.level + 1 : hRe) * re + hIm * im)) / site.states;
    }),
  );
  return all;
}

/**
 * By how much the sites' potentials differ from their images under an operation, with the best of the translations
 * that map the crystal onto itself. Infinite if there is none within the first tolerance.
 */
function misfitOf(operation: PointOperation, model: BlochModel, sites: readonly SitePotential[]): number {
  const { atoms, lattice } = model;
  const turn = tensorAction(FIELD, operation, lattice);
  const turned = sites.map(({ field }) => turn(field));
  const difference = (from: number, to: number) =>
    Math.hypot(
      sites[from].level - sites[to].level,
      ...turned[from].map((part, axis) => part - sites[to].field[axis]),
    );
  if (!atoms?.length) return Math.max(...sites.map((_, site) => difference(site, site)));

  const first = toCartesian(atoms[0].position, transpose(operation.rotation));
  const imagesOf = atomImages({ lattice, atoms });
  const misfits: number[] = [];
  for (const { position } of atoms) {
    const images = imagesOf({ ...operation, translation: minus(position, first) });
    if (!images?.every(({ distance }) => distance < POSITION_TOLERANCE)) continue;
    const worst = largestSize(images.map(({ atom }, from) => difference(from, atom)));
    if (worst < FIELD_TOLERANCES[0] && misfits.push(worst) === MOST_TRANSLATIONS) break;
  }
  return Math.min(...misfits);
}

/**
 * The magnetic point groups that the model may be meant to have, the largest first. Without spin matrices the fields
 * are unknown, and there is only the crystal's group with time reversal.
 */
export function expectedGroups(model: BlochModel): PointOperation[][] {
  const { lattice, atoms } = model;
  const sites = sitePotentials(model);
  const isolated = isolatedAxes(model);
  const keepsVacuum = ({ rotation }: PointOperation) =>
    rotation.every((row, i) =>
      row.every((entry, j) => entry === 0 || isolated.includes(i) === isolated.includes(j)),
    );
  const rotations = latticeGroup(lattice).filter(keepsVacuum);
  const misfits = (atoms?.length ? rotations : rotations.slice(0, 1))
    .flatMap(({ rotation }) => [false, true].map((timeReversal) => ({ rotation, timeReversal })))
    .map((operation) => ({ operation, misfit: misfitOf(operation, model, sites) }));
  const sets = FIELD_TOLERANCES.map((tolerance) =>
    misfits.filter(({ misfit }) => misfit < tolerance).map(({ operation }) => operation),
  );
  // At the edge of a tolerance, the operations that pass need not form a group.
  return sets.filter(
    (set, index) => set.length !== sets[index - 1]?.length && generateGroup(set)?.length === set.length,
  );
}
