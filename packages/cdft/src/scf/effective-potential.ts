// The ions' fields on the grid, and the potential and energy that a density has among them.
import type { Vec3 } from '@hall/core';
import { addTo } from '@hall/core/math';
import type { Backend } from '@hall/linalg';
import { atomicFields, type FormFactors, formFactors } from '../basis/atomic-fields.js';
import { FieldGrid, type PointField, type WaveField } from '../basis/field-grid.js';
import { addConstrainingField, sphereMoment } from '../constraint/spheres.js';
import type { Setup } from '../setup/setup.js';
import { exchangeCorrelation } from '../terms/exchange-correlation.js';
import { hartree } from '../terms/hartree.js';
import { localFormFactors } from '../terms/local.js';
import { fieldSymmetriser } from './symmetrise.js';

export interface Potential {
  /** V and the components of B, without the constraint. */
  readonly fields: readonly PointField[];
  readonly exchangeCorrelation: PointField;
  readonly energies: {
    readonly local: number;
    readonly hartree: number;
    readonly exchangeCorrelation: number;
  };
}

export class EffectivePotential {
  readonly grid: FieldGrid;
  readonly forms: Record<'local' | 'core' | 'valence' | 'spin', FormFactors>;
  readonly symmetrise: (fields: readonly WaveField[]) => WaveField[];
  private readonly local: WaveField;
  private readonly core: WaveField;

  constructor(
    readonly setup: Setup,
    backend: Backend,
  ) {
    const { cell, species, grid: shape } = setup.problem;
    const grid = (this.grid = new FieldGrid(backend.createWorkspace(), cell, shape, setup.densityWaves));
    this.forms = {
      local: localFormFactors(grid, species),
      core: formFactors(
        grid,
        species.map(({ coreDensity }) => coreDensity),
      ),
      valence: formFactors(
        grid,
        species.map(({ atomicDensity }) => atomicDensity),
      ),
      spin: formFactors(
        grid,
        species.map(({ spinShape }) => spinShape),
      ),
    };
    [this.local] = atomicFields(grid, this.forms.local);
    [this.core] = atomicFields(grid, this.forms.core);
    this.symmetrise = fieldSymmetriser(setup.group, setup.densityWaves);
  }

  potentialOf(density: readonly WaveField[]): Potential {
    const { grid } = this;
    const coulomb = hartree(grid, density[0]);
    const { energy, potential } = exchangeCorrelation(grid, this.setup.functional, density, this.core);
    const [electrostatic] = grid.toPoints([addTo(coulomb.potential, this.local)]);
    return {
      fields: [addTo(electrostatic, potential[0]), ...potential.slice(1)],
      exchangeCorrelation: potential[0],
      energies: {
        local: grid.waveIntegral(this.local, density[0]),
        hartree: coulomb.energy,
        exchangeCorrelation: energy,
      },
    };
  }

  /** V, and B − Σ λ w. What is summed over the points of the grid has only their symmetry, so both are averaged. */
  constrained({ fields: [scalar, ...field] }: Potential, lambda: readonly Vec3[]): PointField[] {
    const copies = field.map((component) => component.slice());
    this.setup.problem.spheres.forEach((sphere, atom) => addConstrainingField(sphere, lambda[atom], copies));
    return this.grid.toPoints(this.symmetrise(this.grid.toWaves([scalar, ...copies])));
  }

  momentsOf(magnetisation: readonly PointField[]): Vec3[] {
    return this.setup.problem.spheres.map((sphere) =>
      sphereMoment(sphere, magnetisation, this.grid.pointVolume),
    );
  }
}
