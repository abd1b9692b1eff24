// O → ⟨g O g⁻¹⟩ over a magnetic space group, for every operator of a model.
import { type BlochModel, breathe, info, norm, toCartesian, type Vec3, withoutUndefined } from '@hall/core';
import { minus, plus, wrapped } from '@hall/core/math';
import { magneticPointGroupSymbol, type SpaceOperation } from '@hall/symmetry/point-groups';
import { SiteBlocks } from './blocks.js';
import { chooseGroup, type SymmetrizeOptions } from './choose-group.js';
import { type Crystal, crystalOf, stretched, stretchedLattice } from './crystal.js';
import { type Element, symmetricPoints } from './elements.js';
import { changeNote } from './notes.js';
import {
  averager,
  operatorOf,
  SCALAR,
  symmetricMoment,
  symmetricPosition,
  symmetricVector,
} from './operators.js';
import { checkChanges } from './refusals.js';
import { Representation } from './representation.js';
import type { SymmetrizedModel, SymmetrizeReport } from './types.js';
import { violationMeter } from './violation.js';

const PRODUCTS_DROPPED = info(
  'spin-products-dropped',
  "Symmetrising dropped the products of S with H and r, which Qiao's spin current needs.",
  ['spin'],
);

/** In the coordinates of the model. A sheet is not periodic along its normal. */
function plainOperation(
  { rotation, translation, timeReversal }: Element,
  { sheet, stretch }: Crystal,
): SpaceOperation {
  const [x, y, z] = wrapped(translation);
  return { rotation, translation: [x, y, sheet ? stretch * translation[2] : z], timeReversal };
}

/** The lattice, atoms and basis made exactly symmetric, and back in the coordinates of the model. */
function symmetricGeometry(
  model: BlochModel,
  crystal: Crystal,
  group: readonly Element[],
  representation: Representation,
) {
  const { stretch, functions, shells } = crystal;
  const lattice = stretchedLattice(representation.lattice, 1 / stretch);
  const positions = symmetricPoints(
    crystal.atoms.map(({ position }) => position),
    group,
    'atoms',
  );
  const sites = symmetricPoints(crystal.sites, group, 'sites');
  const atoms = model.atoms?.map((atom, i) => ({ ...atom, position: stretched(positions[i], stretch) }));
  const basis = model.basis!.map((orbital, i) => ({
    ...orbital,
    site: stretched(plus(sites[shells[functions[i].shell].site], functions[i].cell), stretch),
  }));
  const moves = [
    ...lattice.map((row, i) => minus(row, model.lattice[i])),
    ...positions.map((position, i) =>
      toCartesian(minus(position, crystal.atoms[i].position), crystal.lattice),
    ),
    ...basis.map(({ site }, i) => toCartesian(minus(site, model.basis![i].site), lattice)),
  ];
  return { lattice, atoms, basis, moved: Math.max(...moves.map(norm)) };
}

/**
 * The model with H, r, S and L averaged over a group, and how much that changed them. The group is that of
 * the given moments, or by default the operations of the crystal that the Hamiltonian nearly has. The new
 * model carries the old one, so that a response can count what the average removed in its `modelError`.
 */
export async function symmetrizeModel(
  model: BlochModel,
  options: SymmetrizeOptions = {},
): Promise<SymmetrizedModel> {
  const crystal = crystalOf(model);
  const hamiltonian = SiteBlocks.of(crystal, model.hamiltonian);
  const { group, source, notes } = await chooseGroup(model, hamiltonian, options);
  const representation = new Representation(crystal, group).closeExactly();
  const average = averager(group, representation, options.signal);
  const { lattice, atoms, basis, moved } = symmetricGeometry(model, crystal, group, representation);

  const energy = average([hamiltonian], SCALAR, 'eV');
  const violation = violationMeter(hamiltonian)(energy.differences[0]);
  await breathe(options.signal);
  const sitesIn = (cell: BlochModel['lattice']): Vec3[] => basis.map(({ site }) => toCartesian(site, cell));
  const place = symmetricPosition(model, crystal, [model.lattice, lattice].map(sitesIn), average);
  await breathe(options.signal);
  // The spin of one channel does not turn with the crystal.
  const spin =
    crystal.spins === 'channel' ? undefined : model.spin && symmetricMoment(model.spin, crystal, average);
  await breathe(options.signal);
  const orbital = model.orbital && symmetricMoment(model.orbital, crystal, average);

  const report: SymmetrizeReport = {
    pointGroup: magneticPointGroupSymbol(group),
    source,
    operations: group.map((element) => plainOperation(element, crystal)),
    changes: withoutUndefined({
      hamiltonian: { ...energy.change, relative: energy.change.relative && violation.relative },
      position: place.change,
      spin: spin?.change,
      orbital: orbital?.change,
      geometry: { unit: 'Å', value: moved },
    }),
  };
  checkChanges(report, violation);
  const isChanged = [energy, place, spin, orbital].some((part) => part?.change.largest.value);
  const added = info(
    'position-from-centres',
    'Symmetrising the centres gave r elements between the functions of a site.',
  );
  const symmetric = withoutUndefined({
    ...model,
    lattice,
    atoms,
    basis,
    centres: place.centres,
    hamiltonian: operatorOf(energy, 0, model.hamiltonian),
    position: place.position,
    positionError: model.positionError && symmetricVector(model.positionError, crystal, average),
    spin: spin?.moment ?? model.spin,
    orbital: orbital?.moment,
    spinProducts: undefined,
    completeCurrent: undefined,
    unsymmetrized: model.unsymmetrized ?? (isChanged ? model : undefined),
    notes: [
      ...model.notes,
      changeNote(report, violation.exchange),
      ...notes,
      ...(place.position && !model.position ? [added] : []),
      ...(model.spinProducts ? [PRODUCTS_DROPPED] : []),
    ],
  });
  return { model: symmetric, report };
}
