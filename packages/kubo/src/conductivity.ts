import type { BlochModel } from '@hall/core';
import { localRunner, sumOverZone } from '@hall/zone';
import { modelSymmetry } from './symmetry/model-symmetry.js';
import { automaticMesh } from './automatic-mesh.js';
import { checkModel } from './check-model.js';
import { collectNotes } from './notes.js';
import { resolveRequest } from './request.js';
import { kuboTask } from './task.js';
import { convergenceReport, hallTensors } from './tensors.js';
import type { ConductivityOptions, HallConductivity } from './types.js';

const CONVENTIONS = {
  indices:
    'charge[level][a][b], spin[level][c][a][b], orbital[level][c][a][b]: a current, b field, c polarisation',
  sign: 'j_a = σ_ab E_b for electrons of charge −e; the currents of S = ħσ/2 and L are {v_a, O_c}/2, in ħ/e (not ħ/2e) with e > 0',
  frame: 'the Cartesian axes x, y, z of the lattice vectors',
};

/** The intrinsic charge, spin and orbital Hall tensors at every Fermi level, in one pass over the zone. */
export async function hallConductivity(
  model: BlochModel,
  options: ConductivityOptions = {},
): Promise<HallConductivity> {
  const { runner = localRunner(), maxPoints, onProgress, signal } = options;
  checkModel(model);
  const request = resolveRequest(model, options);
  const found =
    request.symmetryTolerance === undefined
      ? undefined
      : modelSymmetry(model, request, request.symmetryTolerance, runner);
  const task = kuboTask(model, request, runner.backend.info, found?.savings);
  const symmetry = found?.operations ?? [];
  const mesh = request.mesh ?? automaticMesh(model, request, task, symmetry, maxPoints);
  const sum = await sumOverZone(task, {
    mesh,
    tolerance: request.tolerance,
    maxPoints,
    symmetry,
    runner,
    onProgress,
    signal,
  });
  const reports = {
    symmetry: found && { ...found.report, used: sum.operations.length },
    convergence: convergenceReport(model, request, task, sum),
  };
  const { name: backend, lanes, lapack } = sum.backend;
  return {
    schema: 'hall/conductivity/1',
    fermi: request.fermi,
    ...hallTensors(model, request, task, sum, request.position),
    ...(request.comparePosition && { withoutPosition: hallTensors(model, request, task, sum, false) }),
    ...reports,
    conventions: { ...CONVENTIONS, lattice: { unit: 'Å', value: model.lattice } },
    settings: {
      model: model.name,
      orbitals: model.centres.length,
      spinDegeneracy: model.spinDegeneracy,
      mesh: sum.mesh,
      temperature: { unit: 'K', value: request.temperature },
      broadening: { unit: 'eV', value: request.broadening },
      degeneracy: { unit: 'eV', value: request.degeneracy },
      responses: request.responses,
      position: request.position,
      sheet: request.normalAxis !== undefined,
      symmetry: found !== undefined,
      backend,
      lanes,
      lapack,
      threads: sum.threads,
    },
    notes: collectNotes(model, request, { ...reports, backend: runner.backend }, options.responses),
    timing: sum.timing,
  };
}
