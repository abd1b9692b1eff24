// The Fermi level of a DFT run is as good as its k-mesh. The model can count the electrons on a far finer one.
import type { DftRun } from '@hall/cdft';
import type { BlochModel } from '@hall/core';
import { info } from '@hall/core/internal';
import { fermiLevel } from '@hall/kubo/node';
import { planFunctions, type WannierReport } from '@hall/wannier';
import { wannierMeshOf } from './meshes.js';
import type { MeshOptions } from './orbitals.js';
import type { WorkflowOptions } from './workflow.js';

/** In 1/Å and eV: the steps of the mesh on which the electrons are counted, and the smearing. */
const [SPACING, SMEARING] = [0.07, 0.01];

/** In eV. */
const NOTICEABLE = 0.02;

const IN_GAP = info(
  'fermi-level-in-gap',
  'The electrons fill whole bands, so the Fermi level is put in the middle of the gap above them.',
);

/**
 * A metal keeps the level of DFT, and its distance from the counted one joins the error of the bands. An insulator
 * gets the counted one, since smearing can leave that of DFT inside a band.
 */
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
  if (notes.some(({ code }) => code === 'level-in-gap'))
    return { ...model, fermiEnergy: Number(fermi.value.toFixed(6)), notes: [...model.notes, IN_GAP] };
  const distance = Math.abs(shift!.value);
  const message = `On a finer mesh, the electrons fill the model to ${Math.round(1000 * distance)} meV from the Fermi level of the DFT run. That widens the error bars, unless you give the run more k-points.`;
  return {
    ...model,
    bandError: Math.hypot(model.bandError ?? 0, distance),
    notes: [...model.notes, ...(distance > NOTICEABLE ? [info('fermi-level-error', message)] : [])],
  };
}
