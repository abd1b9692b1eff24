// A symmetric operator follows from one block O_ab(R) of each orbit. Storing only those makes a file many times
// smaller, and rounding them cannot break the symmetry, since the others are made as their images.
import {
  type BlochModel,
  dot,
  InputError,
  toCartesian,
  type Vec3,
  vec3,
  vectorOperator,
  withoutUndefined,
} from '@hall/core';
import { cellKey, HOME, plus, scaled } from '@hall/core/math';
import { MOMENT, type SpaceOperation, type TensorKind } from '@hall/symmetry/point-groups';
import { SiteBlocks } from '../symmetrize/blocks.js';
import { chooseGroup } from '../symmetrize/choose-group.js';
import { type Crystal, crystalOf } from '../symmetrize/crystal.js';
import { GroupTable } from '../symmetrize/group-table.js';
import { averager, POSITION, SCALAR } from '../symmetrize/operators.js';
import { Representation } from '../symmetrize/representation.js';
import { averaged } from '../symmetrize/transform.js';

/** Those of a primitive cubic cell, with time reversal. */
const MOST_OPERATIONS = 96;

/** In eV, Å or ħ: a larger change by the average is no rounding, and a smaller element is zero. */
const ROUNDING = { change: 1e-9, element: 1e-14 };

interface Place {
  readonly from: number;
  readonly to: number;
  readonly cell: Vec3;
}

const keyOf = ({ from, to, cell }: Place): string => `${from} ${to} ${cellKey(cell)}`;
const adjointOf = ({ from, to, cell }: Place): Place => ({ from: to, to: from, cell: scaled(cell, -1) });

async function actionOf(model: BlochModel, operations: readonly SpaceOperation[]) {
  if (!(operations.length >= 1 && operations.length <= MOST_OPERATIONS))
    throw new InputError(
      `there are ${operations.length} operations`,
      `Give a group of up to ${MOST_OPERATIONS}, as that of a primitive cell is.`,
    );
  const crystal = crystalOf(model);
  const { group } = await chooseGroup(model, new SiteBlocks(crystal), { operations });
  const representation = new Representation(crystal, group).closeExactly();
  const moves = group.map((element) => ({ ...element, shells: representation.imagesOf(element) }));
  /** With the adjoints. */
  const orbitOf = ({ from, to, cell }: Place): Set<string> =>
    new Set(
      moves.flatMap(({ rotation, shells: { [from]: bra, [to]: ket } }) => {
        const moved = vec3((axis) => dot(rotation[axis], cell) + ket.cell[axis] - bra.cell[axis]);
        const image = { from: bra.shell, to: ket.shell, cell: moved };
        return [image, adjointOf(image)].map(keyOf);
      }),
    );
  return { crystal, group, representation, orbitOf };
}

type Change = (parts: readonly SiteBlocks[], kind: TensorKind) => readonly SiteBlocks[];

/** The model with H, r and any supplied S and L changed. The centres count as the diagonal of r. */
function changed(model: BlochModel, crystal: Crystal, change: Change): BlochModel {
  const blocksOf = (operator: BlochModel['hamiltonian']) => SiteBlocks.of(crystal, operator);
  const vectorOf = (parts: readonly SiteBlocks[]) =>
    vectorOperator((axis) => parts[axis].toOperator(ROUNDING.element));
  const momentOf = (moment: BlochModel['spin']) =>
    moment?.source === 'supplied'
      ? { ...moment, components: vectorOf(change(moment.components.map(blocksOf), MOMENT)) }
      : moment;
  const sites = model.basis!.map(({ site }) => toCartesian(site, model.lattice));
  const fromSites = model.position?.map(blocksOf);
  fromSites?.forEach((part, axis) =>
    model.centres.forEach((centre, i) => part.addTerm(HOME, i, i, centre[axis] - sites[i][axis], 0)),
  );
  const position = fromSites && change(fromSites, POSITION);
  const centres = position
    ? sites.map((site, i) =>
        plus(
          site,
          vec3((axis) => position[axis].takeDiagonal(i)),
        ),
      )
    : model.centres;
  return withoutUndefined({
    ...model,
    centres,
    hamiltonian: change([blocksOf(model.hamiltonian)], SCALAR)[0].toOperator(ROUNDING.element),
    position: position && vectorOf(position),
    spin: momentOf(model.spin),
    orbital: momentOf(model.orbital),
  });
}

/** Keeps one block of each orbit, and its adjoint. A model that lacks an operation is refused. */
export async function toWedge(model: BlochModel, operations: readonly SpaceOperation[]): Promise<BlochModel> {
  const { crystal, group, representation, orbitOf } = await actionOf(model, operations);
  const average = averager(group, representation);
  const isKept = new Map<string, boolean>();
  return changed(model, crystal, (parts, kind) => {
    const { value } = average(parts, kind, '').change.largest;
    if (value > ROUNDING.change)
      throw new InputError(
        `the model breaks its operations by up to ${value.toPrecision(2)} eV, Å or ħ`,
        'Average it over them with symmetrizeModel, or store it without them.',
      );
    return parts.map(({ all }) => {
      const wedge = new SiteBlocks(crystal);
      for (const block of all) {
        if (!isKept.has(keyOf(block))) {
          for (const key of orbitOf(block)) isKept.set(key, false);
          for (const place of [block, adjointOf(block)]) isKept.set(keyOf(place), true);
        }
        if (isKept.get(keyOf(block))) wedge.at(block.from, block.to, block.cell).set(block.values);
      }
      return wedge;
    });
  });
}

/** O = ⟨g Σ_b w_b O_b g⁻¹⟩, where w_b is the number of blocks that the kept block b stands for. */
export async function fromWedge(
  wedge: BlochModel,
  operations: readonly SpaceOperation[],
): Promise<BlochModel> {
  const { crystal, group, representation, orbitOf } = await actionOf(wedge, operations);
  const steps = new GroupTable(group).averagingSteps();
  const weights = new Map<string, number>();
  return changed(wedge, crystal, (parts, kind) => {
    for (const block of parts.flatMap(({ all }) => all)) {
      const key = keyOf(block);
      if (!weights.has(key))
        weights.set(key, orbitOf(block).size / (key === keyOf(adjointOf(block)) ? 1 : 2));
      const weight = weights.get(key)!;
      block.values.set(block.values.map((value) => weight * value));
    }
    return averaged(parts, kind, steps, representation);
  });
}
