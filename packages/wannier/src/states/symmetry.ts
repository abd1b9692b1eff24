// Whether the bands of a model from states have the symmetry of those states.
import { type BlochModel, dot, info, InputError, type Vec3, vec3, withoutUndefined } from '@hall/core';
import { probePoints } from '@hall/core/math';
import { reciprocalRotation, type SpaceOperation } from '@hall/symmetry/point-groups';
import { bands } from '../bands.js';
import { symmetrizeModel } from '../symmetrize/symmetrize-model.js';

/** In eV: the bands are compared up to this far above the Fermi level. */
const ABOVE_FERMI = 5;

/** In eV: a larger violation is averaged away, and where that cannot be done, one above the second is refused. */
const VIOLATION = { averaged: 1e-4, refused: 1e-3 };

const PROBES = 4;

/** The largest |E_n(gk) − E_n(k)| in eV, at points off the mesh. */
function bandViolation(model: BlochModel, operations: readonly SpaceOperation[], mesh: Vec3): number {
  const turns = [...new Map(operations.map(reciprocalRotation).map((turn) => [turn.join(), turn])).values()];
  const top = (model.fermiEnergy ?? Infinity) + ABOVE_FERMI;
  const differences = probePoints(mesh)
    .slice(0, PROBES)
    .flatMap((k) => {
      const [own, ...images] = bands(model, [k, ...turns.map((turn) => vec3((i) => dot(turn[i], k)))]).value;
      const counted = own.filter((energy) => energy < top);
      return images.map((levels) => Math.max(0, ...counted.map((energy, n) => Math.abs(levels[n] - energy))));
    });
  return Math.max(...differences);
}

/** The model itself if its bands have the operations, or else its average over them, where that `isFaithful`. */
export async function withSymmetry(
  model: BlochModel,
  operations: readonly SpaceOperation[],
  mesh: Vec3,
  isFaithful: (averaged: BlochModel) => boolean,
  { localise, signal }: { readonly localise?: number; readonly signal?: AbortSignal },
): Promise<{ model: BlochModel; violation: number }> {
  const violation = bandViolation(model, operations, mesh);
  if (violation <= VIOLATION.averaged) return { model, violation };
  const averaged = await symmetrizeModel(model, { operations, signal }).then(
    (symmetric) => symmetric.model,
    (error) => {
      // The functions are not atomic orbitals that the group takes to each other.
      if (error instanceof InputError) return undefined;
      throw error;
    },
  );
  const size = `${(1000 * violation).toFixed(1)} meV`;
  if (averaged && isFaithful(averaged)) {
    const message = `The bands broke the crystal's symmetry by up to ${size}, so the model was averaged over its ${operations.length} operations.`;
    const notes = [...model.notes, info('symmetry-restored', message)];
    // The functions are the same, so what the average does not cover stays valid.
    return {
      model: withoutUndefined({ ...averaged, completeCurrent: model.completeCurrent, notes }),
      violation,
    };
  }
  if (violation <= VIOLATION.refused) return { model, violation };
  throw new InputError(
    `the bands of the Wannier functions break the crystal's symmetry by up to ${size}, and averaging cannot mend that`,
    localise
      ? 'Keep the shape of the projections (`localise: 0`).'
      : 'Give whole shells for all states near the Fermi level, the same on equivalent atoms (`projections`), and equivalent axes the same number of points (`wannierMesh`).',
    { file: model.name },
  );
}
