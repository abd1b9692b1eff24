import { fixed, printable } from '@hall/core';
import { loadModel, type ModelFlags } from '../load-model.js';
import { deliver } from '../output/deliver.js';
import { columns } from '../output/text.js';
import { infoDocument, type InfoDocument, type Part } from './info-document.js';

const PART_NAMES: Record<Part['name'], string> = {
  hamiltonian: 'Hamiltonian',
  position: 'position matrix',
  spin: 'spin S',
  orbital: 'orbital moment L',
  spinProducts: 'spin products',
  basis: 'atomic basis',
};

function leftAligned(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (row: readonly string[]) =>
    row.map((cell, i) => printable(cell).padEnd(widths[i] + 2)).join('');
  return rows.map((row) => line(row).trimEnd()).join('\n');
}

function summary({ model, functions, spinDegeneracy, dimensions, atoms, fermiEnergy }: InfoDocument): string {
  const species = atoms?.map((atom) => atom.species) ?? [];
  const counts = [...new Set(species)].map(
    (name) => `${species.filter((one) => one === name).length} ${name}`,
  );
  return leftAligned([
    ['Model', `${model ?? 'unnamed'}${dimensions === 2 ? ', a sheet' : ''}`],
    ['Functions', `${functions}, each for ${spinDegeneracy === 2 ? 'both spins' : 'one electron'}`],
    ['Atoms', counts.join(', ') || 'not given'],
    ['Fermi level', fermiEnergy ? `${fermiEnergy.value} eV` : 'not given, so responses need --fermi'],
  ]);
}

function infoTable(document: InfoDocument): string {
  const { lattice, parts, responses, remedies } = document;
  return [
    summary(document),
    `Lattice vectors (Å)\n${columns(lattice.value.map((row) => row.map((x) => fixed(x, 6))))}`,
    leftAligned([
      ['Part', 'Held', 'Cells', 'Origin'],
      ...parts.map(({ name, present, source, cells, origin }) => [
        PART_NAMES[name],
        present ? (source ?? 'yes') : 'no',
        String(cells ?? ''),
        origin ?? '',
      ]),
    ]),
    leftAligned([
      ['Response', 'Command', 'Available'],
      ...responses.map(({ name, command, available, missing }) => [
        name,
        command,
        available ? 'yes' : `no: needs ${missing.map((need) => PART_NAMES[need]).join(' and ')}`,
      ]),
    ]),
    Object.entries(remedies)
      .map(([need, remedy]) => `For the ${PART_NAMES[need as Part['name']]}: ${remedy}`)
      .join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

export async function runInfo(
  path: string | undefined,
  flags: ModelFlags & { json?: boolean },
): Promise<void> {
  const document = infoDocument(await loadModel(path, flags));
  await deliver({ document, table: () => infoTable(document), csv: () => '' }, flags);
}
