// The Fermi level of a DFT run is as good as its k-mesh. The model can count the electrons on a far finer one.
import type { DftRun } from '@hall/cdft';
import type { BlochModel } from '@hall/core';
import { info } from '@hall/core/internal';
import { fermiLevel } from '@hall/kubo';
import { planFunctions, type WannierReport } from '@hall/wannier';
import { wannierMeshOf } from './meshes.js';
import type { MeshOptions } from './orbitals.js';

/** In 1/Å and K, which give the level of Cu to a few meV. */
const [SPACING, TEMPERATURE] = [0.1, 300];

/** In eV. */
const NOTICEABLE = 0.02;

/** Adds the distance between the two levels to the error of the bands, which is all that a response can see of it. */
export async function withLevelError(
  model: BlochModel,
  { windows }: WannierReport,
  { system, result }: DftRun,
  options: MeshOptions,
  signal?: AbortSignal,
): Promise<BlochModel> {
  const hasAllFullBands =
    !Array.isArray(options.outer) && windows && windows.value.frozen?.[0] === windows.value.outer[0];
  if (!system.smearing || !hasAllFullBands) return model;
  const spin = model.spinDegeneracy === 2 ? 'none' : 'spinors';
  const { exclude } = planFunctions({ ...system, species: system.pseudopotentials, spin }, options);
  const electrons = result.settings.electrons - model.spinDegeneracy * exclude;
  const mesh = wannierMeshOf(system, undefined, SPACING);
  const { shift, notes } = await fermiLevel(model, { electrons, mesh, temperature: TEMPERATURE, signal });
  if (notes.some(({ code }) => code === 'level-in-gap')) return model;
  const distance = Math.abs(shift!.value);
  const message = `On a finer mesh, the electrons fill the model to ${Math.round(1000 * distance)} meV from the Fermi level of the DFT run. That widens the error bars, unless you give the run more k-points.`;
  return {
    ...model,
    bandError: Math.hypot(model.bandError ?? 0, distance),
    notes: [...model.notes, ...(distance > NOTICEABLE ? [info('fermi-level-error', message)] : [])],
  };
}
