// The symmetry that a model ought to have: that of its atoms and their exchange fields. No sum relies on this.
import { forEachTerm, norm, toCartesian, toReduced, transpose, type BlochModel, type Vec3 } from '@hall/core';
import { minus, plus, rounded } from '@hall/core/internal';
import { generateGroup, latticeGroup, tensorAction, type PointOperation } from '@hall/symmetry/point-groups';
import { isolatedAxes } from '../sheet.js';

/** In eV: the levels and exchange fields of sites that differ by less count as equal, at first. Later entries take weaker ones for real. */
const FIELD_TOLERANCES = [0.1, 0.01, 0.001, 0.0001];

/** In Å: orbitals this close share a site, and atoms this close coincide. */
const SITE_RADIUS = 0.8;
const ATOM_TOLERANCE = 3e-3;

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
    return distances.findIndex((own) => own < Math.min(...distances) + ATOM_TOLERANCE);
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

/** For each translation with which a rotation maps the crystal onto itself, the atom on which each atom falls. */
function permutationsOf({ rotation }: PointOperation, model: BlochModel): number[][] {
  const atoms = model.atoms!;
  const images = atoms.map(({ position }) => toCartesian(position, transpose(rotation)));
  return atoms.flatMap((target) => {
    const found: number[] = [];
    const fits = images.every((image, i) => {
      const moved = plus(minus(image, images[0]), target.position);
      found[i] = atoms.findIndex(
        ({ species, position }) =>
          species === atoms[i].species && distance(model, minus(moved, position)) < ATOM_TOLERANCE,
      );
      return found[i] >= 0;
    });
    return fits ? [found] : [];
  });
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
  const misfits = (atoms?.length ? rotations : rotations.slice(0, 1)).flatMap((unitary) => {
    const permutations = atoms?.length ? permutationsOf(unitary, model) : [[...sites.keys()]];
    return [false, true].map((timeReversal) => {
      const operation = { ...unitary, timeReversal };
      const turn = tensorAction(FIELD, operation, lattice);
      const misfit = (to: number[]) =>
        Math.max(
          ...sites.map(({ level, field }, i) => {
            const target = sites[to[i]];
            return Math.hypot(
              level - target.level,
              ...turn(field).map((part, axis) => part - target.field[axis]),
            );
          }),
        );
      return { operation, misfit: Math.min(...permutations.map(misfit)) };
    });
  });
  const sets = FIELD_TOLERANCES.map((tolerance) =>
    misfits.filter(({ misfit }) => misfit < tolerance).map(({ operation }) => operation),
  );
  // At the edge of a tolerance, the operations that pass need not form a group.
  return sets.filter(
    (set, index) => set.length !== sets[index - 1]?.length && generateGroup(set)?.length === set.length,
  );
}
