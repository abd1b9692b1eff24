// A simulated texture at the atoms, with a record of what was assumed.
import { info, InputError, norm, type Note, type Vec3 } from '@hall/core';
import { scaled, type Tiling } from '@hall/core/math';
import type { MagneticCell } from './cell.js';
import { sampleInOrder, samplePoints } from './sample-atoms.js';
import { RELAXED_PERIOD_TOLERANCE, sampleGrid } from './sample-grid.js';
import type { SpinFunction, SpinSource } from './source.js';
import type { SampledPattern } from './types.js';

const REMEDIES = {
  zero: 'The simulation is empty there, or turns over within one step: use one that is magnetic and smooth throughout.',
  period: 'Choose a cell that is as large as the box, with its third vector normal to the first two.',
};

const FILL = `${REMEDIES.zero} For a finite sample, such as a disc, give "fill": true.`;

function sampler(cell: MagneticCell, tiling: Tiling, pattern: SampledPattern): ReturnType<typeof sampleGrid> {
  const { mesh, unitless } = pattern.samples;
  if (unitless && pattern.fit !== 'stretch') {
    throw new InputError(
      'the mesh has no size in a known unit',
      'Save it with its steps in m, nm or Å, or give "fit": "stretch".',
    );
  }
  if (mesh.type === 'grid') return sampleGrid(cell, pattern, mesh);
  for (const key of ['layer', 'fill'] as const) {
    if (pattern[key])
      throw new InputError(`"${key}" is for a micromagnetic grid, and these are atoms`, 'Leave it out.');
  }
  return {
    spin:
      mesh.type === 'points' ? samplePoints(cell, tiling, pattern, mesh) : sampleInOrder(cell, pattern, mesh),
  };
}

function notesOf({ samples, fit, reverse, layer }: SampledPattern, filling?: Vec3): Note[] {
  const { name = 'the simulation', segment, mesh } = samples;
  const steps = [
    segment && segment.count > 1 && `segment ${segment.number} of ${segment.count}`,
    layer && `layer ${layer}`,
    filling && `filled beyond its rim with (${filling.map((x) => Number(x.toFixed(3))).join(', ')})`,
    mesh.type === 'grid' ? 'interpolated at the atoms' : 'atom for atom',
    fit === 'stretch' ? 'stretched to the magnetic cell' : 'at true size',
  ].filter(Boolean);
  const sense = reverse ? 'opposite to its vectors' : 'its vectors as they are; "reverse" takes the opposite';
  return [
    info(
      'sampled-texture',
      `The spins come from ${name}: ${steps.join(', ')}. The directions s are ${sense}.`,
    ),
  ];
}

export function sampled(cell: MagneticCell, tiling: Tiling, pattern: SampledPattern): SpinSource {
  const { spin: vectorOf, check, filling } = sampler(cell, tiling, pattern);
  const spin: SpinFunction = (position, atom) => {
    const vector = vectorOf(position, atom);
    // Atomic moments may come in any unit, however small; a grid gives a mean of unit vectors.
    const size = pattern.samples.mesh.type === 'grid' ? 1 : norm(vector) || 1;
    return scaled(vector, (pattern.reverse ? -1 : 1) / size);
  };
  return {
    spin,
    check,
    remedies: pattern.samples.mesh.type === 'grid' && !pattern.fill ? { ...REMEDIES, zero: FILL } : REMEDIES,
    periodTolerance: RELAXED_PERIOD_TOLERANCE,
    notes: notesOf(pattern, filling),
  };
}
