import {
  densityOfStates,
  fermiLevel,
  type FermiLevel,
  type DensityOfStates,
  type DensitySettings,
} from '@hall/kubo';
import { loadModel } from '../load-model.js';
import { runSums } from '../long-runs/sums.js';
import { checkOutputs, deliver, type Report } from '../output/deliver.js';
import { fixed, printable } from '../output/text.js';
import { levelsAround, pick, runScan, ZONE_FLAGS, type ScanFlags } from '../scan/run.js';
import { fermiAxis, type Shown } from '../scan/series.js';
import { footing, scanCsv, wholeTensor } from '../scan/table.js';

const FLAGS = [...ZONE_FLAGS, 'smearing', 'temperature'];

const QUANTITIES = {
  dos: { key: 'dos', title: 'Density of states', symbol: 'N' },
  spinDos: { key: 'spin_dos', title: 'Density of states', symbol: '(N↑ − N↓)' },
  electrons: { key: 'electrons', title: 'Count', symbol: 'n' },
  spinElectrons: { key: 'spin_electrons', title: 'Count', symbol: '(n↑ − n↓)' },
  polarisation: { key: 'polarisation', title: 'Spin polarisation', symbol: 'P' },
} satisfies Partial<Record<keyof DensityOfStates, object>>;

const shownOf = (found: Partial<Record<keyof typeof QUANTITIES, Shown['data']>>): Shown[] =>
  Object.entries(QUANTITIES).flatMap(([name, labels]) => {
    const data = found[name as keyof typeof QUANTITIES];
    return data ? [{ ...labels, data }] : [];
  });

const smearingText = ({ smearing, temperature }: DensitySettings) =>
  smearing ? `Gaussian width ${smearing.value} eV` : `T = ${temperature!.value} K`;

export const runDensity = (path: string | undefined, flags: ScanFlags): Promise<void> =>
  runScan(path, flags, {
    async compute(model, control) {
      const result = await densityOfStates(model, {
        ...pick(flags, [...FLAGS, 'fermi', 'relative']),
        ...(!flags.fermi && levelsAround(10, 401)),
        ...control,
      });
      return {
        result,
        axes: [{ ...fermiAxis(result.fermi, model), title: 'energy' }],
        shown: shownOf(result),
        conditions: [smearingText(result.settings)],
        legend: 'Both spins count, and c is the axis of the spin.',
      };
    },
  });

export async function runFermiLevel(path: string | undefined, flags: ScanFlags): Promise<void> {
  checkOutputs(flags);
  const model = await loadModel(path, flags);
  await runSums(
    flags,
    (sum) =>
      sum((control) => fermiLevel(model, { ...pick(flags, [...FLAGS, 'electrons', 'doping']), ...control })),
    (result) => deliver(levelReport(result), flags),
  );
}

function levelReport(result: FermiLevel): Report {
  const { fermi, shift, electrons, dos, spinElectrons, polarisation, settings } = result;
  const oneRow = <Value>(one?: { unit: string; value: Value; error: Value; modelError?: Value }) =>
    one && {
      unit: one.unit,
      value: [one.value],
      error: [one.error],
      ...(one.modelError !== undefined && { modelError: [one.modelError] }),
    };
  const shown = [
    { key: 'fermi', title: 'Fermi level', symbol: 'μ', data: oneRow(fermi)! },
    ...shownOf({
      dos: oneRow(dos),
      spinElectrons: oneRow(spinElectrons),
      polarisation: oneRow(polarisation),
    }),
  ];
  const count = Number(electrons.value.toPrecision(7));
  const table = () =>
    [
      `${printable(settings.model ?? 'Model')}: ${count} electrons per cell, mesh ${settings.mesh.join('×')}, ${smearingText(settings)}\n`,
      `Fermi level: ${fixed(fermi.value, 5)} ± ${fixed(fermi.error + (fermi.modelError ?? 0), 5)} eV${shift ? `, ${fixed(shift.value, 5)} eV from the model's` : ''}`,
      ...shown.slice(1).map(wholeTensor),
      '',
      ...footing(result),
    ].join('\n');
  const axes = [{ key: 'electrons', title: '', unit: electrons.unit, values: [electrons.value] }];
  return { document: result, table, csv: () => scanCsv({ axes, shown }) };
}
