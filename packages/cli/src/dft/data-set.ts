import {
  DATA_SET_OPTIONS,
  type DataSetOptions,
  type DftResult,
  encodeExtendedXyz,
  spinLatticeFrames,
} from '@hall/cdft';
import { norm, onePerCode, type Quantity, type Vec3 } from '@hall/core';
import { writeFileAtomically } from '@hall/core/node';
import { optionsFor, parseOptions } from '@hall/core/options';
import { curvesPlot } from '@hall/plot';
import { checkFile } from '../output/deliver.js';
import { deliverScan, type ScanFlags } from './scan.js';
import { loadSystem, titleOf } from './system.js';
import { heading, tabulated } from './tables.js';

const largest = ({ value }: Quantity<Vec3[]>) => Math.max(...value.map(norm));

export async function runDataSet(
  path: string | undefined,
  flags: ScanFlags & DataSetOptions & { readonly output: string },
): Promise<void> {
  const { output } = flags;
  checkFile(output, '--output', output.toLowerCase().endsWith('.extxyz') ? '.extxyz' : '.xyz');
  const { system, constraint } = await loadSystem(path, flags);
  await deliverScan(flags, async (control) => {
    const options = optionsFor(DATA_SET_OPTIONS, flags);
    const frames = await spinLatticeFrames(system, { ...control, constraint, ...options });
    await writeFileAtomically(output, encodeExtendedXyz(frames));
    const runs = frames.map(({ result }) => result);
    const notes = onePerCode(runs.flatMap((run) => run.notes));
    const title = `${titleOf(system)}: ${frames.length} frames in ${output}`;
    const curve = {
      name: 'frames',
      x: runs.map((_, frame) => frame + 1),
      y: runs.map(({ energy }) => energy.value),
    };
    return {
      document: {
        schema: 'hall/dft-data-set/1',
        file: output,
        settings: parseOptions(DATA_SET_OPTIONS, options),
        runs,
        notes,
      },
      ...tabulated<DftResult>(
        heading(title, runs[0]),
        [
          { name: 'frame', of: (_, frame) => frame + 1 },
          { name: 'energy', unit: 'eV', shown: 6, of: ({ energy }) => energy.value },
          { name: 'largest force', unit: 'eV/Å', shown: 4, of: ({ forces }) => largest(forces) },
          { name: 'largest field', unit: 'eV/μB', shown: 4, of: ({ lambda }) => largest(lambda) },
        ],
        runs,
      ),
      plot: () => curvesPlot(title, [{ x: 'Frame', y: 'Energy (eV)', curves: [curve] }]),
    };
  });
}
