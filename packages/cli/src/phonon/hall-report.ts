// κ against the temperature and the field, as a table, CSV and a plot.
import { printable } from '@hall/core';
import type { PhononHall } from '@hall/phonon';
import { kappaPlot } from '@hall/plot';
import { isMet, kappaScan, type KappaView } from '@hall/plot/series';
import { totalTiming } from '@hall/zone';
import type { Report } from '../output/deliver.js';
import { counted, workLine } from '../output/text.js';
import { rowsTable, scanCsv, wholeTensor } from '../scan/table.js';

function footing(runs: readonly PhononHall[]): string[] {
  const groups = [
    ...new Set(
      runs.flatMap(({ symmetry }) =>
        symmetry ? [`${symmetry.group} (${counted(symmetry.operations, 'operation')})`] : [],
      ),
    ),
  ];
  const { convergence, settings, kappa } = runs[0];
  return [
    `The heat current is j_a = −κ_ab ∂T/∂x_b, along Cartesian axes. ± estimates the error of the mesh${kappa.modelError ? ' plus that of the model' : ''}.`,
    ...(groups.length > 0 ? [`In the field, the modes have the symmetry ${groups.join(' or ')}.`] : []),
    ...(convergence
      ? [
          `The tolerance, ${convergence.tolerance} of κ${convergence.parts ? ' and of its largest part' : ''} at each temperature and field, was ${isMet(runs) ? 'met' : 'NOT met'}.`,
        ]
      : []),
    workLine('q-point', totalTiming(runs.map(({ timing }) => timing)), settings),
  ];
}

export function hallReport(
  runs: readonly PhononHall[],
  { components, parts: kind }: KappaView,
): Omit<Report, 'document'> {
  const [{ settings, temperature }] = runs;
  const { title, conditions, curves, everything } = kappaScan(runs, kind);
  const isOneRow = runs.length * temperature.value.length === 1;
  return {
    table: () =>
      [
        `${printable(title)}: ${settings.atoms} atom${settings.atoms > 1 ? 's' : ''}\n${isOneRow ? `T = ${temperature.value[0]} K, ` : ''}${conditions}`,
        ...(isOneRow && !components && !kind
          ? curves(true).shown.map(wholeTensor)
          : [rowsTable(curves(true), components)]),
        footing(runs).join('\n'),
      ].join('\n\n'),
    csv: () => scanCsv(everything()),
    plot: () => kappaPlot(runs, { components, parts: kind }),
  };
}
