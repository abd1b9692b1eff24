import { InputError, type Note, type Source, type Vec3 } from '@hall/core';
import { RESTORE_FILE } from '@hall/core/formats';
import { readCentres } from '../files/centres.js';
import type { Images } from '../files/images.js';
import type { ModelFiles } from '../files/kinds.js';
import { type HamiltonianFile, readHr, readTb, readVectorTable } from '../files/matrix-files.js';
import { type MatrixTable, SAME_RUN } from '../files/matrix-table.js';
import type { Win } from '../files/win.js';
import { readWsvec } from '../files/wsvec.js';
import type { ParseOptions } from '../options.js';
import { checkHermitian } from './hermiticity.js';
import { checkDates, checkPassedOver, checkpointNotes, filesReadNote, unlessRefused } from './provenance.js';

/** In eV: ten units of the last decimal of `_hr.dat`. */
export const HERMITIAN_TOLERANCE = 1e-5;

/** The content of a model's files, each checked against the Hamiltonian. */
export interface FileContents extends HamiltonianFile {
  readonly win?: Win;
  readonly images?: Images;
  /** Whether `_wsvec.dat` says that the tables hold the images already. */
  readonly imagesApplied?: boolean;
  readonly listedCentres?: readonly Vec3[];
  /** Centres that need not be the diagonal of the position matrix. */
  readonly chosenCentres?: readonly Vec3[];
  readonly spin?: MatrixTable;
  readonly orbital?: MatrixTable;
  readonly notes: readonly Note[];
}

/** `_tb.dat` comes before `_hr.dat`, and a position matrix before any list of centres. */
export async function readFiles(
  files: ModelFiles,
  win: Win | undefined,
  options: ParseOptions,
): Promise<FileContents> {
  const source = files.tb ?? files.hr;
  if (!source) {
    throw new InputError(
      'there is no _tb.dat, _hr.dat or .chk file with the Hamiltonian',
      'Run Wannier90 with write_tb = true, and keep its files together under one seed name.',
      { file: Object.values(files).at(0)?.name },
    );
  }
  const vectors = [files.tb ?? files.r, options.spinMatrices, options.orbitalMatrices].filter(Boolean);
  const main = await (files.tb ? readTb : readHr)(source, { ...options, tableCount: 1 + 3 * vectors.length });
  const { hamiltonian } = main;
  if (win?.size !== undefined && win.size !== hamiltonian.size) {
    throw new InputError(
      `num_wann is ${win.size}, but ${source.name} has ${hamiltonian.size} functions`,
      SAME_RUN,
      { file: win.file, line: win.lineOf('num_wann') },
    );
  }
  if (files.tb && !main.position && win?.entries.keyword('hall_format')) {
    throw new InputError('the file ends before the position matrix, so it is cut short', RESTORE_FILE, {
      file: source.name,
    });
  }
  checkHermitian(hamiltonian, hamiltonian, 'the Hamiltonian', HERMITIAN_TOLERANCE);
  const position = main.position ?? (files.r && (await readVectorTable(files.r, hamiltonian, options)));
  await checkPassedOver(files, main, options);
  checkDates(hamiltonian, position);
  const readMoment = async (matrices?: Source): Promise<MatrixTable | undefined> =>
    matrices && readVectorTable(matrices, hamiltonian, { ...options, homeAlone: true });
  let listedCentres: readonly Vec3[] | undefined;
  if (files.centres && !position && !options.centres) {
    listedCentres = await readCentres(files.centres, hamiltonian, options);
  } else if (files.centres && position) {
    // It can show that a centre of the position matrix is on a wrong branch.
    listedCentres = await unlessRefused(readCentres(files.centres, hamiltonian, options));
  }
  const read = [
    source,
    main.position ? undefined : files.r,
    files.wsvec,
    listedCentres && files.centres,
    files.win,
  ];
  return {
    ...main,
    win,
    position,
    ...(files.wsvec && (await readWsvec(files.wsvec, hamiltonian, win, options))),
    listedCentres,
    spin: await readMoment(options.spinMatrices),
    orbital: await readMoment(options.orbitalMatrices),
    notes: [
      filesReadNote([...read, options.spinMatrices, options.orbitalMatrices]),
      ...checkpointNotes(files, options),
    ],
  };
}
