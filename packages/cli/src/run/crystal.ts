// The crystal of a chain, from a structure file or an input of pw.x.
import type { Pseudopotential } from '@hall/cdft';
import { given } from '@hall/core';
import { keepInput, planResponses, type ResponseOptions } from '@hall/workflows';
import type { SystemFlags } from '../dft/runner.js';
import { type Purpose, tell } from '../dft/structure.js';
import type { StructureFlags } from '../dft/structure-flags.js';
import { type LoadedSystem, loadSystem } from '../dft/system.js';
import type { ChainFlags } from './chain.js';
import { folderOf } from './flags.js';

export interface LoadedCrystal extends LoadedSystem {
  /** The input of pw.x that hall wrote for a structure. */
  readonly inputFile?: string;
}

export interface ResponseFlags extends StructureFlags, Omit<ResponseOptions, 'spinOrbit'> {
  readonly constrain?: string;
  readonly order?: number | 'lowest';
}

export async function loadCrystal(
  path: string,
  flags: ChainFlags & Omit<SystemFlags, 'symmetry'>,
  purpose: Purpose,
): Promise<LoadedCrystal> {
  // --no-symmetry is a flag of the zone sum.
  const loaded = await loadSystem(
    path,
    { ...flags, symmetry: true },
    { cell: 'primitive', withoutForces: true, ...purpose },
  );
  if (!loaded.plan || flags.dryRun) return loaded;
  const inputFile = await keepInput(loaded.plan.files, folderOf(path, flags));
  tell(flags, `Input of pw.x: ${inputFile}`);
  return { ...loaded, inputFile };
}

/** The typed flags of hall run whose meaning changes with the cell. */
function flagsInCell(flags: object): string[] {
  const hasCell = (name: string, value: unknown) =>
    ['electrons', 'doping', 'bands', 'exclude'].includes(name) ||
    (['mesh', 'wannierMesh'].includes(name) && Array.isArray(value)) ||
    (name === 'projections' && /\b[fc]\s*=/i.test(String(value)));
  return Object.entries(flags).flatMap(([name, value]) => (hasCell(name, value) ? [name] : []));
}

/** With the responses that its pseudopotentials can give. Others are refused before any work. */
export async function loadForResponses(
  path: string,
  flags: ChainFlags & ResponseFlags,
): Promise<{ crystal: LoadedCrystal; responses?: ResponseOptions['responses'] }> {
  const planFor = (pseudos: Pseudopotential[], spinOrbit: ResponseOptions['spinOrbit']) =>
    planResponses(pseudos, { ...given(flags, ['responses', 'allowOneProjector']), spinOrbit });
  let planned: ReturnType<typeof planResponses> | undefined;
  const crystal = await loadCrystal(path, flags, {
    ...(flags.order !== undefined && { moments: 'candidates' }),
    inCell: flagsInCell(flags),
    check(potentials, spinOrbit) {
      const pseudos = Object.values(potentials).map(({ pseudo }) => pseudo);
      planned = planFor(pseudos, spinOrbit || (flags.spinOrbit ?? 'absent'));
    },
  });
  const { system } = crystal;
  const { responses, notes } =
    planned ??
    planFor(
      system.atoms.map(({ species }) => system.pseudopotentials[species]),
      system.spinOrbit ?? false,
    );
  return {
    crystal: { ...crystal, system: { ...system, notes: [...(system.notes ?? []), ...notes] } },
    responses,
  };
}
