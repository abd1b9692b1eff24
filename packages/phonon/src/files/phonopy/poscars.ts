// The cells of a VASP calculation that has no yaml: its unit cell, and SPOSCAR or the disp.yaml of phonopy 1.
import { InputError } from '@hall/core';
import { parseStructure } from '@hall/symmetry';
import type { KnownSource } from '../formats.js';
import type { Cell } from '../sites.js';
import { unitsOf } from './units.js';
import { DEFAULT_TOLERANCE, parseDispYaml, type PhonopyYaml } from './yaml.js';

/** The cell with more atoms is the supercell. One file alone gives both, as with DIM = 1 1 1. */
export async function parsePoscars(
  files: readonly KnownSource[],
  signal?: AbortSignal,
): Promise<PhonopyYaml & { readonly unitCellFile: string }> {
  if (files.length > 2) {
    throw new InputError(
      `${files.map(({ source }) => source.name).join(' and ')} each give a cell`,
      'Give the unit cell and the supercell alone.',
    );
  }
  const cells: { file: string; cell: Cell }[] = [];
  for (const { format, source } of files) {
    const { lattice, atoms } = await (format === 'POSCAR'
      ? parseStructure(source, { signal })
      : parseDispYaml(source, signal));
    cells.push({ file: source.name, cell: { lattice, atoms } });
  }
  const [unit, whole = unit] = cells.sort((a, b) => a.cell.atoms.length - b.cell.atoms.length);
  return {
    file: whole.file,
    unitCellFile: unit.file,
    units: unitsOf({}, { file: whole.file }),
    tolerance: DEFAULT_TOLERANCE,
    primitive: unit.cell,
    supercell: whole.cell,
    displacements: [],
    snapshots: [],
  };
}
