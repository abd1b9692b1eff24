// What the input leaves open becomes a variant of the model, and what a result changes by with it is its modelError.
import { dot, forEachTerm, info, OperatorBuilder, type RealSpaceOperator, vec3, type Vec3 } from '@hall/core';
import { largestSize, minus, plus } from '@hall/core/math';
import { withoutDipoles } from './dynamics/table.js';
import { largest, shown, times } from './files/blocks.js';
import { DOUBTFUL, LEAST_CHARGE } from './files/born.js';
import type { SiteOperation } from './files/sites.js';
import type { BornCharges, ModelVariant, PhononModel } from './model.js';

/** As a share of the largest force constant: a smaller departure from symmetry is the rounding of a file. */
const ROUNDING = 1e-6;

export const varied = (model: PhononModel, { change }: ModelVariant): PhononModel => ({
  ...model,
  ...change,
  variants: undefined,
});

/** `doubt` is the share by which symmetry or neutrality changed the charges. They are no surer than that. */
export function bornVariants(born: BornCharges | undefined, doubt = 0): ModelVariant[] {
  const size = born ? largest(born.charges) : 0;
  if (doubt <= DOUBTFUL || size === 0) return [];
  const growth = 1 + (doubt * Math.max(size, LEAST_CHARGE)) / size;
  const charges = born!.charges.map((charge) => times(charge, growth));
  return [{ cause: 'the Born charges', change: { born: { ...born!, charges } }, factor: 1 }];
}

/** The mean of R Φ_ab Rᵀ over the operations, each at the images of its pair of atoms, less `own` times Φ. */
function averaged(
  constants: RealSpaceOperator,
  operations: readonly SiteOperation[],
  own: number,
): RealSpaceOperator {
  const builder = new OperatorBuilder(constants.size);
  forEachTerm(constants, (cell, row, column, value) => builder.add(cell, row, column, -own * value));
  for (const { rotation, cartesian, images } of operations) {
    forEachTerm(constants, (cell, row, column, value) => {
      const [from, to] = [images[Math.floor(row / 3)], images[Math.floor(column / 3)]];
      const turned: Vec3 = vec3((axis) => dot(rotation[axis], cell));
      const target = plus(turned, minus(to.cell, from.cell));
      for (let i = 0; i < 3; i++) {
        for (let j = 0; j < 3; j++) {
          const factor = cartesian[i][row % 3] * cartesian[j][column % 3];
          if (Math.abs(factor) > 1e-14)
            builder.add(target, 3 * from.atom + i, 3 * to.atom + j, (factor * value) / operations.length);
        }
      }
    });
  }
  return builder.build();
}

/** Few operations of which all others are products. Each is known by its rotation and the atom that the first becomes. */
function generatorsOf(operations: readonly SiteOperation[]): SiteOperation[] {
  const generators: SiteOperation[] = [];
  const reached = new Map<string, { axes: Vec3[]; atom: number }>();
  const reach = (axes: Vec3[], atom: number) => reached.set(`${axes} ${atom}`, { axes, atom });
  const axes = [0, 1, 2].map((i) => vec3((j) => +(i === j)));
  const turned = ({ rotation }: SiteOperation, own: Vec3[]) =>
    own.map((axis) => vec3((i) => dot(rotation[i], axis)));
  reach(axes, 0);
  for (const operation of operations) {
    if (reached.has(`${turned(operation, axes)} ${operation.images[0].atom}`)) continue;
    generators.push(operation);
    // The loop also visits what it adds.
    for (const known of reached.values())
      for (const next of generators) reach(turned(next, known.axes), next.images[known.atom].atom);
  }
  return generators;
}

/**
 * Force constants can break the symmetry of their atoms through noise, through the shape of the supercell, or for
 * a real reason that the file does not state. So they are kept, and their symmetric part becomes a variant.
 */
export function withSymmetricVariant(model: PhononModel, operations: readonly SiteOperation[]): PhononModel {
  const { forceConstants, variants = [], notes } = model;
  const changes = generatorsOf(operations).map((one) =>
    largestSize(averaged(forceConstants, [one], 1).values),
  );
  const share = Math.max(0, ...changes) / largestSize(forceConstants.values);
  if (!(share > ROUNDING)) return model;
  const short = withoutDipoles(model);
  const change = { ...short, forceConstants: averaged(short.forceConstants, operations, 0) };
  const note = info(
    'force-constants-asymmetric',
    `The force constants break the symmetry of the atoms by ${shown(100 * share)}% of the largest. The model error includes what that changes.`,
  );
  return {
    ...model,
    variants: [...variants, { cause: 'the broken symmetry', change, factor: 1 }],
    notes: [...notes, note],
  };
}
