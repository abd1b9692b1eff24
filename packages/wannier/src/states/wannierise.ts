// A model from Bloch states, with the true spin and with L in atomic spheres.
import {
  baseName,
  type BlochModel,
  type BlochStates,
  breathe,
  type GridFunctions,
  info,
  InputError,
  type Source,
  toCartesian,
  type Vec3,
  vectorOperator,
  withoutUndefined,
} from '@hall/core';
import { option, parseOptions } from '@hall/core/options';
import type { SpaceOperation } from '@hall/symmetry/point-groups';
import { z } from 'zod';
import { placeBasis } from '../assemble/atomic-basis.js';
import { shapeNotes } from '../assemble/geometry.js';
import { withOriginError } from '../assemble/position-origin.js';
import { channelSpin } from '../basis/on-site.js';
import { emptyMatrices } from '../checkpoint/gauge.js';
import { inGauge } from '../checkpoint/mmn.js';
import { overlapSums } from '../checkpoint/overlaps.js';
import { realSpaceOperators } from '../checkpoint/real-space.js';
import { keepsBands, withBandError } from '../construct/band-error.js';
import type { Wannierised } from '../construct/types.js';
import { gridFunctions } from '../functions/grid-functions.js';
import { completeCurrent } from './complete-current.js';
import { checksum, eachPoint, PASS_OPTIONS } from './each-point.js';
import { givenGauge, projectedGauge, type StateGauge } from './gauge.js';
import { hasEqualSpheres, momentByImages, sphereMoment, spinMatrices } from './moments.js';
import { statesOnGrid } from './on-grid.js';
import { PLAN_OPTIONS, planFunctions, trialOrbitals } from './plan.js';
import { orbitalSpheres } from './radii.js';
import { withSymmetry } from './symmetry.js';

/** The frozen window ends 5 eV above the Fermi level by default, or as far as the projections reach. */
export const STATE_OPTIONS = PASS_OPTIONS.extend({
  ...PLAN_OPTIONS.shape,
  gauge: option.any<Source>(
    'the .chk file of a Wannier90 run on these very states, whose functions are then taken',
  ),
  operations: option.any<readonly SpaceOperation[]>(
    'the magnetic group of the states; a model that breaks it is averaged over it, or refused',
  ),
  orbitalCurrent: option.choice(
    'complete also gives the matrices of that current, and needs the Hamiltonian of the states',
    ['wannier', 'complete'],
  ),
});

export type StateOptions = z.input<typeof STATE_OPTIONS>;

export interface WannierisedStates extends Required<Wannierised> {
  /** On the grid of the states, if those have no spinors. They are computed when they are scanned. */
  readonly functions: GridFunctions;
}

async function operatorsOf(
  { reader, overlaps, checkpoint }: StateGauge,
  radii: Record<string, number>,
  sites: readonly Vec3[] | undefined,
  options: StateOptions,
) {
  const { positionFormula: formula = 'midpoint' } = options;
  const { gauge, mesh } = checkpoint;
  const data = { checkpoint, energies: reader.energies() };
  const [sums, orbitalMatrices] = [overlapSums(data, formula, options), sphereMoment(reader, radii)];
  const byImages = momentByImages(reader, radii, gauge, options);
  const moments = Array.from({ length: 3 * reader.spinors }, () => emptyMatrices(checkpoint));
  await eachPoint(
    reader,
    {
      name: 'operators',
      inputs: [radii, gauge.map(({ data }) => checksum(data))],
      async compute(point, pause) {
        const orbital = await byImages?.(point, pause);
        if (orbital && reader.spinors === 1) return orbital;
        const own = await reader.load(point, gauge[point]);
        return [
          ...(orbital ?? (await orbitalMatrices(point, own, pause))),
          ...(reader.spinors === 2 ? spinMatrices(reader, own) : []),
        ];
      },
      use(point, matrices) {
        const links = overlaps.links[point].map((link) => inGauge(gauge, point, link, options));
        sums.visit(point, links, overlaps.stencil);
        matrices.forEach((matrix, i) => mesh.store(moments[i], point, matrix.data));
      },
    },
    options,
  );
  const operators = realSpaceOperators({ ...data, formula, overlaps: sums.finish(overlaps.stencil) }, sites);
  await breathe(options.signal);
  const moment = (first: number) => ({
    components: vectorOperator((axis) => operators.observable(moments[first + axis])),
    source: 'supplied' as const,
  });
  return { ...operators, orbital: moment(0), spin: reader.spinors === 2 ? moment(3) : undefined };
}

export async function wannieriseStates(
  states: BlochStates,
  options: StateOptions = {},
): Promise<WannierisedStates> {
  parseOptions(STATE_OPTIONS, options);
  const { lattice, atoms, spin: kind, fermiEnergy } = states;
  const unused = (['frozen', 'outer', 'localise', 'projections', 'exclude'] as const).find(
    (name) => options[name] !== undefined,
  );
  if (options.gauge && unused)
    throw new InputError(`\`${unused}\` has no use with a given gauge`, 'Leave out one of the two.');
  const isComplete = options.orbitalCurrent === 'complete';
  if (isComplete && (options.gauge || !states.hamiltonian))
    throw new InputError(
      'the complete orbital current needs the Hamiltonian of the states',
      "Make the states with hall's own DFT (hall run), and give no gauge.",
    );
  const plan = options.gauge ? undefined : planFunctions(states, options);
  const radii = plan?.sphereRadii ?? orbitalSpheres(states, options.sphereRadius);
  if (isComplete && !hasEqualSpheres(states.species, radii))
    throw new InputError(
      'the complete orbital current needs one sphere for each element',
      'Give its labels equal radii.',
    );
  const orbitals = plan && trialOrbitals(states, plan.projections);
  const made = await (options.gauge
    ? givenGauge(states, options.gauge, options)
    : projectedGauge(states, orbitals!, plan!.exclude, options));
  options.onStage?.('operators');
  // Symmetry mixes the orbitals of a shell, whose centres may differ. Only their site is the same for all.
  const basis =
    orbitals && !options.localise ? placeBasis(orbitals, made.checkpoint, atoms).value?.basis : undefined;
  const sites = basis?.map(({ site }) => toCartesian(site, lattice));
  const { centres, hamiltonian, position, table, orbital, spin, observable } = await operatorsOf(
    made,
    radii,
    sites,
    options,
  );
  await breathe(options.signal);
  const run = { file: states.name, lattice, centres, mesh: states.mesh };
  const origin = position && withOriginError(position, run, options.positionFormula ?? 'midpoint');
  const spheres = Object.entries(radii).map(([label, radius]) => `${radius.toFixed(3)} Å for ${label}`);
  const model: BlochModel = withoutUndefined({
    name: baseName(states.name),
    ...{
      lattice,
      dimensions: 3,
      spinDegeneracy: kind === 'none' ? 2 : 1,
      centres,
      hamiltonian,
      position,
      orbital,
      fermiEnergy,
      atoms,
    },
    spin: kind === 'up' || kind === 'down' ? channelSpin(centres.length, kind === 'up') : spin,
    basis,
    completeCurrent: isComplete
      ? await completeCurrent(made, { lattice, centres, hamiltonian, position }, radii, observable, options)
      : undefined,
    positionError: origin?.positionError,
    notes: [
      ...states.notes,
      ...shapeNotes(table),
      ...(origin?.notes ?? []),
      info(
        'sphere-orbital-moment',
        `L is integrated in atomic spheres of ${spheres.join(' and ')}. Formed among the Wannier functions, the orbital current depends on the outer window and the pseudopotential.`,
        ['orbital'],
      ),
    ],
  });
  const probes =
    options.gauge || !states.probes
      ? undefined
      : {
          ...states.probes,
          energies: states.probes.energies.map((levels) => made.reader.bands.map((band) => levels[band])),
        };
  const isFaithful = (averaged: BlochModel) => keepsBands(model, averaged, made.report, probes);
  await breathe(options.signal);
  const symmetric =
    options.operations && (await withSymmetry(model, options.operations, states.mesh, isFaithful, options));
  const report = withoutUndefined({
    ...made.report,
    projections: plan?.projections,
    symmetryViolation: symmetric && { unit: 'eV', value: symmetric.violation },
    sphereRadii: { unit: 'Å', value: radii },
  });
  return {
    ...withBandError(symmetric?.model ?? model, report, probes),
    functions: gridFunctions(
      { ...made.checkpoint, centres },
      statesOnGrid(made.reader, made.checkpoint.gauge),
      options,
    ),
  };
}
