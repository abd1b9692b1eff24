import { fixed, printable } from '@hall/core';
import { optionsFor } from '@hall/core/options';
import { FERMI_LEVEL_OPTIONS, fermiLevel, type FermiLevel } from '@hall/kubo';
import { densitiesShown, smearingText } from '@hall/plot/series';
import { loadModel } from '../load-model.js';
import { runSums } from '../long-runs/sums.js';
import { checkOutputs, deliver, type Report } from '../output/deliver.js';
import type { ScanFlags } from '../scan/run.js';
import { footing, scanCsv, wholeTensor } from '../scan/table.js';

export async function runFermiLevel(path: string | undefined, flags: ScanFlags): Promise<void> {
  checkOutputs(flags);
  const model = await loadModel(path, flags);
  await runSums(
    flags,
    (sum) => sum((control) => fermiLevel(model, { ...optionsFor(FERMI_LEVEL_OPTIONS, flags), ...control })),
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
    ...densitiesShown({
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
