import { spinSpirals, SPIRAL_OPTIONS, type SpiralOptions } from '@hall/cdft';
import { InputError, norm, reciprocalLattice, toCartesian, type Vec3 } from '@hall/core';
import { scaled } from '@hall/core/math';
import { optionsFor } from '@hall/core/options';
import { curvesPlot } from '@hall/plot';
import { deliverScan, type ScanFlags } from './scan.js';
import { loadSystem, titleOf } from './system.js';
import { heading, tabulated } from './tables.js';

interface Flags extends ScanFlags, SpiralOptions {
  readonly q: Vec3[];
  readonly steps?: number;
}

const MAX_STEPS = 100;

function waveVectorsOf({ q, steps }: Flags): Vec3[] {
  if (steps === undefined) return q;
  if (q.length > 1 || steps < 1 || steps > MAX_STEPS)
    throw new InputError(
      '--steps divides one wave vector',
      `Give one --q, and from 1 to ${MAX_STEPS} steps.`,
    );
  return Array.from({ length: steps + 1 }, (_, step) => scaled(q[0], step / steps));
}

export async function runSpiral(path: string | undefined, flags: Flags): Promise<void> {
  const waveVectors = waveVectorsOf(flags);
  const { system } = await loadSystem(path, flags);
  await deliverScan(flags, async (control) => {
    const document = await spinSpirals(system, waveVectors, {
      ...control,
      ...optionsFor(SPIRAL_OPTIONS, flags),
    });
    const { energy, moment, supercell, runs } = document;
    const lengths = waveVectors.map((q) => norm(toCartesian(q, reciprocalLattice(system.lattice))));
    const relative = energy.value.map((value) => 1000 * (value - energy.value[0]));
    const title = `${titleOf(system)}: spin spirals in a ${supercell.join('×')} supercell`;
    const panel = (y: string, values: number[]) => ({
      x: '|q| (1/Å)',
      y,
      curves: [{ name: 'spirals', x: lengths, y: values }],
    });
    return {
      document: { ...document, settings: { cone: document.cone, size: flags.size ?? 'free', supercell } },
      ...tabulated<Vec3>(
        heading(title, runs[0]),
        [
          ...[0, 1, 2].map((axis) => ({ name: `q${axis + 1}`, shown: 4, of: (q: Vec3) => q[axis] })),
          { name: 'length', unit: '1/Å', shown: 4, of: (_, at) => lengths[at] },
          { name: 'energy of a cell', unit: 'eV', shown: 6, of: (_, at) => energy.value[at] },
          { name: 'above first', unit: 'meV', shown: 3, of: (_, at) => relative[at] },
          { name: 'moment', unit: 'μB', shown: 4, of: (_, at) => moment.value[at] },
        ],
        waveVectors,
      ),
      plot: () =>
        curvesPlot(title, [panel('Energy of a cell (meV)', relative), panel('Moment (μB)', moment.value)]),
    };
  });
}
