import {
  encodeForceSets,
  FORCE_SET_OPTIONS,
  type ForceSetOptions,
  type ForceSets,
  forceSets,
} from '@hall/cdft';
import { dot, norm, printable } from '@hall/core';
import { optionsFor } from '@hall/core/options';
import { AXES } from '@hall/plot/series';
import { join } from 'node:path';
import { checkNewFolder, writeNewFolder } from '../output/folder.js';
import { refuseFlags } from '../refuse-flags.js';
import { deliverScan, type ScanFlags } from './scan.js';
import { loadSystem, titleOf } from './system.js';
import { heading, tabulated } from './tables.js';

type Move = ForceSets['displacements'][number];

export async function runForces(
  path: string | undefined,
  flags: ScanFlags & ForceSetOptions & { readonly output: string },
): Promise<void> {
  refuseFlags(flags, ['plot'], 'here: hall phonon bands draws the force sets');
  checkNewFolder(flags.output, '--output');
  const { system, constraint } = await loadSystem(path, flags);
  await deliverScan(flags, async (control) => {
    const document = await forceSets(system, {
      ...control,
      constraint,
      ...optionsFor(FORCE_SET_OPTIONS, flags),
    });
    writeNewFolder(flags.output, '--output', encodeForceSets(system, document));
    const { displacements, repeats, runs } = document;
    const displacement = { unit: 'Å', value: norm(displacements[0].shift.value) };
    const title = `${titleOf(system)}: ${displacements.length} force sets from ${runs.length} runs of a ${repeats.join('×')} supercell`;
    const next = `hall phonon bands ${printable(join(flags.output, 'phonopy_disp.yaml'))} gives their dispersion.`;
    return {
      document: { ...document, settings: { supercell: repeats, displacement } },
      ...tabulated<Move>(
        `${heading(title, runs[0])}\n${next}`,
        [
          { name: 'atom', of: ({ atom }) => atom + 1 },
          ...AXES.map((axis, c) => ({
            name: `u_${axis}`,
            unit: 'Å',
            shown: 4,
            of: ({ shift }: Move) => shift.value[c],
          })),
          {
            name: 'force along u',
            unit: 'eV/Å',
            shown: 6,
            of: ({ atom, shift, forces }) => dot(forces.value[atom], shift.value) / norm(shift.value),
          },
        ],
        displacements,
      ),
    };
  });
}
