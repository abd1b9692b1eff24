// The files from which other programs start a candidate.
import { info, InputError, type Note, onePerCode, type Structure } from '@hall/core';
import { encodeStructure, type StructureFile, type StructureFormat } from '@hall/symmetry';
import { requireOrdered } from '@hall/symmetry/structures';
import type { StructureFlags } from '../dft/structure-flags.js';
import type { NumberedCandidates } from './candidates-report.js';

export const TABLE_FLAGS = ['pseudoDir', 'pseudo', 'cutoff'] as const;

export type TableFlags = Pick<StructureFlags, (typeof TABLE_FLAGS)[number]>;

const FORMATS = ['mcif', 'poscar', 'pw', 'targets'] as const;

type Format = StructureFormat | 'targets';

const ONLY_MCIF = info(
  'only-mcif',
  'Only mcif files were written, since the other formats cannot hold mixed or partly occupied sites.',
);

/** By default, all that can hold the structure. */
export function formatsOf(
  structure: Structure,
  names?: readonly string[],
): { formats: readonly Format[]; notes: Note[] } {
  if (!names) {
    const isOrdered = structure.atoms.every(({ occupants }) => !occupants);
    return isOrdered ? { formats: FORMATS, notes: [] } : { formats: ['mcif'], notes: [ONLY_MCIF] };
  }
  const unknown = names.find((name) => !FORMATS.some((format) => format === name));
  if (unknown !== undefined)
    throw new InputError(`there is no format "${unknown}"`, `Choose from ${FORMATS.join(', ')}.`);
  const other = names.find((name) => name !== 'mcif');
  if (other) requireOrdered(structure, `the format ${other}`, 'The format mcif keeps the occupancies.');
  return { formats: names as Format[], notes: [] };
}

/** The inputs of hall run for orders in one cell, and the pseudopotentials that they share. */
async function plannedInputs(orders: readonly Structure[], { pseudoDir, pseudo, cutoff }: TableFlags) {
  const [{ planDft }, { readPseudoFolder, threadedRunner }] = await Promise.all([
    import('@hall/cdft'),
    import('@hall/cdft/node'),
  ]);
  const potentials = await readPseudoFolder(pseudoDir!, orders[0], { files: pseudo });
  const inputs: StructureFile[] = [];
  for (const order of orders) {
    const { files, choices, system } = await planDft(order, potentials, {
      cutoff,
      runner: threadedRunner({ threads: 1 }),
    });
    cutoff = choices.cutoff.value;
    inputs.push({ ending: '.pw.in', text: files['pw.in'], notes: system.notes ?? [] });
  }
  return {
    inputs,
    shared: Object.entries(potentials).map(([element, { text }]) => [`${element}.upf`, text]),
  };
}

/** By name, as `07_T2_E1g_x.mcif`. Targets are in the order of the pw.x input, and leave free what is never magnetic. */
export async function exportedFiles(
  { cell, candidates, magneticAtoms }: NumberedCandidates,
  formats: readonly Format[],
  table: TableFlags,
): Promise<{ files: Record<string, string>; notes: Note[] }> {
  const digits = String(candidates.at(-1)?.number).length;
  const isMagnetic = new Set(magneticAtoms);
  const orders = candidates.map(({ name, moments }) => ({
    lattice: cell.lattice,
    atoms: cell.atoms,
    name,
    moments,
  }));
  const planned = table.pseudoDir === undefined ? undefined : await plannedInputs(orders, table);
  const files = candidates.flatMap(({ number, name, moments }, index) => {
    const stem = `${String(number).padStart(digits, '0')} ${name}`
      .replaceAll("'", 'p')
      .normalize('NFKC')
      .replace(/[^\w+-]+/g, '_')
      .slice(0, 60);
    const targets = { moments: moments.map((moment, atom) => (isMagnetic.has(atom) ? moment : null)) };
    const filesOf = (format: Format): StructureFile[] =>
      format === 'targets'
        ? [{ ending: '.targets.json', text: `${JSON.stringify(targets)}\n`, notes: [] }]
        : format === 'pw' && planned
          ? [planned.inputs[index]]
          : encodeStructure(orders[index], format);
    return formats.flatMap(filesOf).map((file) => ({ ...file, path: stem + file.ending }));
  });
  return {
    files: Object.fromEntries([...files.map(({ path, text }) => [path, text]), ...(planned?.shared ?? [])]),
    notes: onePerCode(files.flatMap(({ notes }) => notes)),
  };
}
