// The model of a WannierTools input and its Hamiltonian. It has the bands that WannierTools gives.
import { baseName, type BlochModel, info, InputError, type Note, type Source } from '@hall/core';
import { WinEntries } from '@hall/core/formats';
import { assembleModel } from '../assemble/assemble.js';
import { checkCentres } from '../assemble/geometry.js';
import { checkHermitian } from '../assemble/hermiticity.js';
import { filesReadNote } from '../assemble/provenance.js';
import { HERMITIAN_TOLERANCE } from '../assemble/read-files.js';
import type { SeedOptions } from '../files/dft-run.js';
import { classify } from '../files/kinds.js';
import { type HamiltonianTable, readVectorTable } from '../files/matrix-files.js';
import type { Win } from '../files/win.js';
import { wantsCheckpoint } from '../options.js';
import { addedNotes, addZeeman, checkCutoff, refusalOf } from './added-terms.js';
import { placeCentres, type Placed } from './cells.js';
import { readElements, tableOf } from './elements.js';
import { centresOf, spinOrderOf } from './functions.js';
import type { Input, Naming } from './input.js';
import { isLarge, largeModel } from './large-model.js';
import { overlapModel } from './overlap.js';
import { projectionsOf } from './projectors.js';

function checkOptions({ file, spinors }: Input, options: SeedOptions): void {
  const { spinOrder, spinDegeneracy, lattice } = options;
  const refuse = (problem: string): never => {
    throw new InputError(problem, 'Drop the option, or correct the file.', { file });
  };
  if (wantsCheckpoint(options)) refuse('`checkpoint` and `positionFormula` need the files of Wannier90');
  if (lattice) refuse('the file has a lattice, and the lattice option is given too');
  if (spinOrder && spinors === (spinOrder === 'none'))
    refuse(`SOC = ${Number(spinors)} contradicts \`spinOrder\` ${spinOrder}`);
  if (spinors && spinDegeneracy === 2) refuse('SOC = 1 contradicts `spinDegeneracy: 2`');
}

/** What a .win file would say of the same functions. */
function asWin(input: Input): Win {
  const { file, lattice, atoms, fermiEnergy, spinors, path } = input;
  return {
    file,
    entries: new WinEntries(),
    lineOf: () => undefined,
    lattice,
    atomsIn: () => [...atoms],
    fermiEnergy,
    spinors,
    path,
    useImages: false,
  };
}

const centresNote = ({ file, centres }: Input): Note =>
  centres
    ? info('centres-listed', `The centres are those that ${baseName(file)} lists.`)
    : info('centres-from-projections', 'The centres are taken to be the sites of the atoms.');

const levelNotes = ({ rivalLevels }: Input): Note[] =>
  rivalLevels
    ? [info('no-fermi-level', `There is no Fermi level, as the inputs give ${rivalLevels.join(', ')} eV.`)]
    : [];

const IMAGES_NOTE = info('wsvec-off', 'Hoppings stay in the cells of the file, as in WannierTools.');

async function fullModel(
  hamiltonian: HamiltonianTable,
  input: Input,
  options: SeedOptions,
): Promise<BlochModel> {
  checkHermitian(hamiltonian, hamiltonian, 'the Hamiltonian', HERMITIAN_TOLERANCE);
  const spins = input.spinors ? spinOrderOf(input, hamiltonian, options) : undefined;
  const placed: Placed = options.centres
    ? { centres: options.centres, notes: [] }
    : placeCentres(hamiltonian, input, spins);
  const spinOrder = spins?.isUnpaired || placed.isRegrouped ? undefined : spins?.order;
  const unpaired =
    spins && !spinOrder
      ? `the Hamiltonian does not have the pairs of spins that ${baseName(input.file)} implies`
      : undefined;
  if (input.zeeman) {
    if (!spinOrder)
      throw new InputError(
        `the Zeeman term cannot be added, as ${unpaired}`,
        'Remove Add_Zeeman_Field, or set `spinOrder`.',
        { file: input.file },
      );
    addZeeman(hamiltonian, input.zeeman, spinOrder);
  }
  const [spin, orbital] = await Promise.all(
    [options.spinMatrices, options.orbitalMatrices].map(
      (source) => source && readVectorTable(source, hamiltonian, { ...options, homeAlone: true }),
    ),
  );
  const projectors =
    options.projections === undefined
      ? projectionsOf({ ...input, projectorDoubt: unpaired ?? input.projectorDoubt })
      : undefined;
  const found: SeedOptions = { ...options, centres: placed.centres, spinOrder, projectors };
  const model = assembleModel(
    { hamiltonian, win: asWin(input), spin, orbital, notes: [...(spins?.notes ?? []), ...placed.notes] },
    found,
  );
  const reason = options.spinOrder
    ? 'as declared'
    : spins?.isSettled
      ? 'as the Hamiltonian shows'
      : `as ${baseName(input.file)} implies`;
  const reworded = (note: Note): Note =>
    note.code === 'spin-order' ? { ...note, message: note.message.replace('as declared', reason) } : note;
  return {
    ...model,
    notes: model.notes.map((note) => (note.code === IMAGES_NOTE.code ? IMAGES_NOTE : reworded(note))),
  };
}

export async function wannierToolsModel(
  input: Input,
  source: Source,
  overlap: Source | undefined,
  options: SeedOptions,
): Promise<BlochModel> {
  const refusal = refusalOf(input);
  if (refusal) throw refusal;
  checkOptions(input, options);
  const list = await readElements(source, input, options);
  checkCutoff(input, list, centresOf(input, input.spinors ? input.spinOrder : undefined));
  if (options.centres) checkCentres(options.centres, list);
  const model = overlap
    ? await overlapModel(
        [list, await readElements(overlap, input, options)].map((one) => tableOf(one, options)),
        input,
        options,
        (table, settings) => fullModel(table, input, settings),
      )
    : isLarge(input, list, options)
      ? largeModel(list, input, options.centres ?? centresOf(input), options)
      : await fullModel(tableOf(list, options), input, options);
  const read = [
    { ...source, name: input.file },
    source,
    overlap,
    options.spinMatrices,
    options.orbitalMatrices,
  ];
  return {
    ...model,
    name: seedOf(input),
    notes: [
      filesReadNote(read),
      ...(options.centres ? [] : [centresNote(input)]),
      ...addedNotes(input),
      ...levelNotes(input),
      ...model.notes,
    ],
  };
}

/** The Hamiltonian's name up to _hr.dat. */
export const seedOf = ({ hrFile }: Naming): string =>
  classify(baseName(hrFile))?.seed ?? baseName(hrFile).replace(/(?<=.)(_hr\b|\.dat).*/i, '');
