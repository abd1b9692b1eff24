// The Fermi level of a DFT run is as good as its k-mesh. The model can count the electrons on a far finer one.
import type { DftRun } from '@hall/cdft';
import { type BlochModel, info } from '@hall/core';
import { fermiLevel } from '@hall/kubo/node';
import { planFunctions, type WannierReport } from '@hall/wannier';
import { wannierMeshOf } from './meshes.js';
import type { MeshOptions } from './orbitals.js';
import type { WorkflowOptions } from './workflow.js';

/** In 1/Å and eV: the steps of the mesh on which the electrons are counted, and the smearing. */
const [SPACING, SMEARING] = [0.05, 0.01];

const IN_GAP = info(
  'fermi-level-in-gap',
  'The electrons fill whole bands, so the Fermi level is put in the middle of the gap above them.',
);

/** The model with the level at which the electrons fill it, whose error joins that of the bands. */
export async function withCountedLevel(
  model: BlochModel,
  { windows }: WannierReport,
  { system, result }: DftRun,
  options: MeshOptions,
  { threads, backend, signal, onPart, onProgress }: WorkflowOptions,
): Promise<BlochModel> {
  const hasAllFullBands =
    !Array.isArray(options.outer) && windows && windows.value.frozen?.[0] === windows.value.outer[0];
  if (!system.smearing || !hasAllFullBands) return model;
  const spin = model.spinDegeneracy === 2 ? 'none' : 'spinors';
  const { exclude } = planFunctions({ ...system, species: system.pseudopotentials, spin }, options);
  const electrons = result.settings.electrons - model.spinDegeneracy * exclude;
  const mesh = wannierMeshOf(system, undefined, SPACING);
  // The other operators would only add the time of their checks.
  const { lattice, dimensions, spinDegeneracy, centres, hamiltonian, fermiEnergy } = model;
  const bare = { lattice, dimensions, spinDegeneracy, centres, hamiltonian, fermiEnergy, notes: [] };
  onPart?.('level');
  const { fermi, shift, notes } = await fermiLevel(bare, {
    electrons,
    mesh,
    smearing: SMEARING,
    threads,
    backend,
    signal,
    onProgress,
  });
  const counted = { ...model, fermiEnergy: Number(fermi.value.toFixed(6)) };
  if (notes.some(({ code }) => code === 'level-in-gap'))
    return { ...counted, notes: [...model.notes, IN_GAP] };
  const message = `The Fermi level is where the electrons fill the model on a fine mesh, ${Math.round(1000 * Math.abs(shift!.value))} meV from that of the DFT run.`;
  return {
    ...counted,
    bandError: Math.hypot(model.bandError ?? 0, fermi.error),
    notes: [...model.notes, info('fermi-level-counted', message)],
  };
}
