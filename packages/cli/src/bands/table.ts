import { fixed, printable } from '@hall/core';
import { columns, csv } from '../output/text.js';
import type { BandsDocument } from './document.js';

function rowsOf({ kPoints, distances, ticks = [], energies }: BandsDocument): (string | number)[][] {
  const labels = new Map(ticks.map(({ index, label }) => [index, label]));
  const bands = energies.value[0].map((_, band) => `band_${band + 1} [eV]`);
  return [
    [...(distances ? ['label', 'distance [1/Angstrom]'] : []), 'k1', 'k2', 'k3', ...bands],
    ...kPoints.map((k, point) => [
      ...(distances ? [labels.get(point) ?? '', distances.value[point]] : []),
      ...k,
      ...energies.value[point],
    ]),
  ];
}

export function bandsTable(document: BandsDocument): string {
  const { model = 'Model', fermiEnergy } = document;
  const rows = rowsOf(document).map((row) =>
    row.map((cell) => (typeof cell === 'number' ? fixed(cell, 6) : printable(cell))),
  );
  const fermi = fermiEnergy ? `; the Fermi level is ${fermiEnergy.value} eV` : '';
  return `${printable(model)}: bands at k-points in reduced coordinates${fermi}\n\n${columns(rows)}`;
}

export function bandsCsv(document: BandsDocument): string {
  return csv(rowsOf(document));
}
