// F = −∂L/∂τ at fixed orbitals and λ, for L = E − λ·(M − M*).
import type { Vec3 } from '@hall/core';
import { addTo, mean, minus, total } from '@hall/core/math';
import { atomicForces } from '../basis/atomic-fields.js';
import { constrainingForce } from '../constraint/spheres.js';
import { symmetrised } from '../setup/symmetry.js';
import type { EffectivePotential, Potential } from './effective-potential.js';
import type { Step } from './step.js';

/** `potential` is that of the step's output. `others` are the forces of the ions and of the projectors. */
export function totalForces(
  { grid, forms, setup }: EffectivePotential,
  step: Step,
  potential: Potential,
  others: readonly (readonly Vec3[])[],
): Vec3[] {
  const { cell, shape } = grid;
  const drift = addTo(potential.fields[0].slice(), step.potential.fields[0], -1);
  const [exchangeCorrelation, unconverged] = grid.toWaves([potential.exchangeCorrelation, drift]);
  const terms = [
    ...others,
    atomicForces(grid, forms.local, step.output.density[0]),
    atomicForces(grid, forms.core, exchangeCorrelation),
    // What self-consistency still lacks, with the density taken to move as that of free atoms.
    atomicForces(grid, forms.valence, unconverged),
    step.output.lambda.map((lambda, atom) =>
      lambda.some(Boolean)
        ? constrainingForce(
            cell,
            shape,
            cell.positions[atom],
            setup.radii[atom],
            lambda,
            step.fields.slice(1),
          )
        : lambda,
    ),
  ];
  const forces = symmetrised(
    setup.group,
    'cartesian',
    cell.kinds.map((_, atom) => total(terms.map((term) => term[atom]))),
  );
  // The grid leaves a small net force, which pw.x also takes out.
  const net = mean(forces);
  return forces.map((force) => minus(force, net));
}
