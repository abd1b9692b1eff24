import {
  type AngularMomentum,
  type AtomicOrbital,
  type BlochModel,
  cross,
  info,
  InputError,
  type Mat3,
  norm,
  type Note,
  toCartesian,
  type Vec3,
  type VectorOperator,
  vectorOperator,
  withoutUndefined,
} from '@hall/core';
import { checkLattice, HOME, scaled, unitMatrix } from '@hall/core/math';
import { functionsNamed } from '../basis/harmonics.js';
import {
  findOverlap,
  isSameSite,
  ON_SITE_ORBITAL_NOTE,
  ON_SITE_SPIN_NOTE,
  onSiteOrbitalMoment,
  pairSpin,
} from '../basis/on-site.js';
import { SPIN_DOWN, SPIN_UP } from '../basis/spinor.js';
import type { ModelDefinition, VectorElement } from './definition.js';
import { ElementTable, type ModelShape, padded } from './element-table.js';

function fullLattice(vectors: ModelDefinition['lattice']): Mat3 {
  if (!Array.isArray(vectors) || (vectors.length !== 2 && vectors.length !== 3)) {
    throw new InputError('the lattice needs two or three vectors', 'Give them as rows, in Å.');
  }
  const [a, b, c] = vectors.map((vector, i) => padded(vector, vectors.length, `lattice[${i}]`));
  const normal = cross(a, b);
  return checkLattice([a, b, c ?? scaled(normal, 1 / (norm(normal) || 1))]);
}

function checkSettings({
  orbitals,
  hoppings,
  spinful,
  spinDegeneracy = 1,
  fermiEnergy = 0,
}: ModelDefinition): void {
  if (!Array.isArray(orbitals) || !Array.isArray(hoppings)) {
    throw new InputError('the model lacks its orbitals or its hoppings', 'Give both as arrays.');
  }
  if (spinDegeneracy !== 1 && (spinDegeneracy !== 2 || spinful)) {
    throw new InputError(`spinDegeneracy is ${spinDegeneracy}`, 'Give 1, or 2 if the model is not spinful.');
  }
  if (!Number.isFinite(fermiEnergy)) throw new InputError(`fermiEnergy is ${fermiEnergy}`, 'Give it in eV.');
}

function vectorFrom(
  elements: readonly VectorElement[],
  name: string,
  shape: ModelShape,
  diagonalRemedy?: string,
): VectorOperator {
  return vectorOperator((axis) => {
    const table = new ElementTable(shape, diagonalRemedy);
    elements.forEach((element, i) => {
      if (element.value?.length !== 3) {
        throw new InputError(`${name}[${i}] is not a vector`, 'Give its value as [x, y, z].');
      }
      table.add({ ...element, value: element.value[axis] }, `${name}[${i}]`);
    });
    return table.build();
  });
}

/** The atomic orbitals, if each has a character. One that a site already has opens a further shell. */
function atomicBasis(
  { orbitals, spinful }: ModelDefinition,
  sites: readonly Vec3[],
  dimensions: BlochModel['dimensions'],
): AtomicOrbital[] | undefined {
  const axes = unitMatrix();
  const found: AtomicOrbital[] = [];
  orbitals.forEach(({ character }, index) => {
    if (character === undefined) return;
    const named = functionsNamed(String(character).toLowerCase());
    if (named.length !== 1) {
      throw new InputError(
        `"${character}" in orbitals[${index}] does not name one orbital`,
        'Use a name such as s, px, dxy, dx2-y2, fxyz or sp3-1.',
      );
    }
    const [{ l, mr }] = named;
    const site = sites[index];
    const shell = found.filter(
      (other) => other.l === l && other.mr === mr && isSameSite(other.site, site, dimensions),
    ).length;
    found.push({ site, l, mr, shell, axes });
  });
  if (found.length < orbitals.length) return undefined;
  const clash = findOverlap(found, dimensions);
  if (clash) {
    throw new InputError(
      `the characters of orbitals[${clash[0]}] and orbitals[${clash[1]}] overlap`,
      'Give the orbitals of one site orthogonal characters.',
    );
  }
  return spinful
    ? found.flatMap((orbital) => [SPIN_UP, SPIN_DOWN].map((spin) => ({ ...orbital, spin })))
    : found;
}

/** A tight-binding model from its orbitals and hoppings. */
export function buildModel(definition: ModelDefinition): BlochModel {
  checkSettings(definition);
  const { orbitals, spinful, positionMatrices, spinMatrices, orbitalMatrices } = definition;
  const lattice = fullLattice(definition.lattice);
  const dimensions = definition.lattice.length === 2 ? 2 : 3;
  const shape: ModelShape = { orbitals: orbitals.length, spins: spinful ? 2 : 1, dimensions };
  const sites = orbitals.map(({ position }, i) => padded(position, dimensions, `orbitals[${i}].position`));

  const hamiltonian = new ElementTable(shape, "Give an on-site term as the orbital's energy.");
  orbitals.forEach(({ energy = 0 }, i) => hamiltonian.addDiagonal(i, energy, `orbitals[${i}].energy`));
  definition.hoppings.forEach((hopping, i) => hamiltonian.add(hopping, `hoppings[${i}]`));

  const supplied = (elements: readonly VectorElement[], name: string): AngularMomentum => ({
    components: vectorFrom(elements, name, shape),
    source: 'supplied',
  });
  const notes: Note[] = [];
  let spin = spinMatrices && supplied(spinMatrices, 'spinMatrices');
  if (!spin && spinful) {
    spin = pairSpin(orbitals.map((_, i) => ({ up: 2 * i, down: 2 * i + 1, offset: HOME })));
    notes.push(ON_SITE_SPIN_NOTE);
  }
  const basis = atomicBasis(definition, sites, dimensions);
  let orbital = orbitalMatrices && supplied(orbitalMatrices, 'orbitalMatrices');
  if (!orbital && basis) {
    orbital = onSiteOrbitalMoment(basis, dimensions);
    notes.push(ON_SITE_ORBITAL_NOTE);
  } else if (!orbital && orbitals.some(({ character }) => character !== undefined)) {
    const message = 'There is no L, as some orbitals have no character. Give each one, or orbitalMatrices.';
    notes.push(info('no-orbital-moment', message, ['orbital']));
  }

  return withoutUndefined({
    name: definition.name,
    lattice,
    dimensions,
    spinDegeneracy: definition.spinDegeneracy ?? 1,
    centres: sites.flatMap((site) => Array.from({ length: shape.spins }, () => toCartesian(site, lattice))),
    hamiltonian: hamiltonian.build(),
    position:
      positionMatrices &&
      vectorFrom(positionMatrices, 'positionMatrices', shape, "Give it as the orbital's position."),
    spin,
    orbital,
    exact: true,
    fermiEnergy: definition.fermiEnergy,
    basis,
    path: definition.path,
    notes,
  });
}
