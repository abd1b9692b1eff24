// Wannier functions from the files that Wannier90 starts with: .win, .amn, .mmn and .eig.
import { baseName, InputError, type Source, withoutUndefined } from '@hall/core';
import { unpackedName, vectorOf, wordsOf } from '@hall/core/formats';
import { option, parseOptions } from '@hall/core/options';
import { ComplexMatrix } from '@hall/linalg';
import { z } from 'zod';
import { checkpointModel } from '../checkpoint/checkpoint-model.js';
import type { MeshFrame } from '../checkpoint/chk.js';
import { readEig } from '../checkpoint/eig.js';
import { KMesh } from '../checkpoint/k-mesh.js';
import type { BandLink } from '../checkpoint/links.js';
import { readLinks } from '../checkpoint/mmn.js';
import { type Neighbourhood, readSurroundings } from '../files/dft-run.js';
import { classify, isDftFile, sortSources } from '../files/kinds.js';
import { SAME_RUN } from '../files/matrix-table.js';
import { readWin, type Win } from '../files/win.js';
import { checkOptions, SPIN_OPTIONS } from '../options.js';
import { readAmn } from './amn.js';
import { withBandError } from './band-error.js';
import { constructGauge } from './gauge.js';
import { WANNIER_OPTIONS } from './options.js';
import { submatrix } from './problem.js';
import type { Wannierised } from './types.js';

/** Each replaces what the `.win` file says. */
export const FILE_OPTIONS = WANNIER_OPTIONS.extend({
  ...SPIN_OPTIONS.shape,
  fermiEnergy: option.number('the Fermi level (default: from the files)', { unit: 'eV' }),
});

export type FileOptions = z.input<typeof FILE_OPTIONS>;

const isAmn = (name: string): boolean => /\.amn$/i.test(unpackedName(name));

/** Keywords that would give other functions. */
const UNSUPPORTED = {
  logical: ['gamma_only', 'site_symmetry', 'use_bloch_phases', 'slwf_constrain', 'dis_froz_proj'],
  number: ['dis_spheres_num', 'slwf_num'],
};

/** Wannier90's default num_iter. */
const USUAL_STEPS = 100;

function frameOf(win: Win): MeshFrame & { points: number } {
  const { file, entries, lattice, mesh } = win;
  const refused =
    UNSUPPORTED.logical.find((name) => entries.logical(name)) ??
    UNSUPPORTED.number.find((name) => entries.number(name));
  if (refused)
    throw new InputError(
      `${refused} is not supported`,
      'Remove it, or run Wannier90 and give hall its .chk file.',
      { file, line: win.lineOf(refused) },
    );
  const kPoints = entries
    .block('kpoints')
    ?.lines.map((line) => vectorOf(wordsOf(line.text).slice(0, 3), 'a k-point', line));
  if (!lattice || !mesh || !kPoints?.length)
    throw new InputError(
      `there is no ${lattice ? (mesh ? 'kpoints block' : 'mp_grid') : 'unit_cell_cart'}`,
      'Give the file that the overlaps were made for.',
      { file },
    );
  return { file, lattice, mesh: new KMesh(mesh, kPoints, file), points: kPoints.length };
}

function selected(all: ComplexMatrix[], win: Win, file: string): ComplexMatrix[] {
  const { rows, columns } = all[0];
  const chosen = win.selected ?? Array.from({ length: columns }, (_, n) => n);
  if (
    chosen.length !== (win.size ?? chosen.length) ||
    chosen.length > rows ||
    chosen.some((n) => n >= columns)
  )
    throw new InputError(
      `${columns} projections on ${rows} bands do not give the ${win.size ?? chosen.length} functions of ${win.file}`,
      `${SAME_RUN} Check num_wann and select_projections.`,
      { file },
    );
  return all.map((matrix) => {
    const result = new ComplexMatrix(rows, chosen.length);
    chosen.forEach((n, column) => result.data.set(submatrix(matrix, 0, rows, n, 1).data, 2 * column * rows));
    return result;
  });
}

function settingsOf(
  { entries, fermiEnergy = 0, localisationSteps = USUAL_STEPS }: Win,
  options: FileOptions,
  disentangles: boolean,
): FileOptions {
  const offset = options.relative ? fermiEnergy : 0;
  const edges = (name: string) =>
    [entries.number(`${name}_min`) ?? -Infinity, entries.number(`${name}_max`) ?? Infinity].map(
      (edge) => edge - offset,
    ) as [number, number];
  const frozen = edges('dis_froz');
  const windows = { outer: edges('dis_win'), frozen: frozen[1] < Infinity && frozen };
  return { ...(disentangles && windows), localise: localisationSteps, ...withoutUndefined(options) };
}

/** The end of each name tells its kind. A `.spn` file gives the model its spin. */
export function wannieriseFiles(sources: Iterable<Source>, options: FileOptions = {}): Promise<Wannierised> {
  return wannieriseAmong(sources, options, {});
}

export async function wannieriseAmong(
  sources: Iterable<Source>,
  options: FileOptions,
  neighbourhood: Neighbourhood,
): Promise<Wannierised> {
  parseOptions(FILE_OPTIONS, options);
  checkOptions(options);
  const all = [...sources];
  const amn = all.find(({ name }) => isAmn(name));
  const {
    win: input,
    mmn,
    eig,
    spn,
  } = sortSources(all.filter((source) => source !== amn && !isDftFile(source.name)));
  const missing = (kind: string) =>
    new InputError(
      `there is no .${kind} file`,
      'Keep the .win, .amn, .mmn and .eig files together under one seed name.',
      { file: all[0]?.name },
    );
  if (!input || !amn || !mmn) throw missing(input ? (amn ? 'mmn' : 'amn') : 'win');
  const stated = await readWin(input, options);
  const win = { ...stated, fermiEnergy: options.fermiEnergy ?? stated.fermiEnergy };
  const frame = frameOf(win);
  options.onStage?.('overlaps');
  const projections = selected(
    await readAmn(amn, { ...frame, bands: win.entries.number('num_bands') }, options),
    win,
    amn.name,
  );
  const { rows: bands, columns: size } = projections[0];
  if (!eig && bands > size) throw missing('eig');
  const energies = eig && (await readEig(eig, { ...frame, file: amn.name, bands }, options));
  if (energies?.some((levels) => levels.some((energy, band) => energy < levels[band - 1] - 1e-4)))
    throw new InputError(
      'the energies of a k-point do not rise',
      'Give the file as the DFT program wrote it.',
      { file: eig!.name },
    );
  const links: (readonly BandLink[])[] = [];
  const stencil = await readLinks(
    mmn,
    { ...frame, bands },
    (link) => ({ ...link, overlaps: submatrix(link.overlaps, 0, bands) }),
    (point, own) => (links[point] = own),
    options,
  );
  const settings = settingsOf(win, options, bands > size);
  const { checkpoint, report } = await constructGauge(
    { ...frame, stencil, links, projections, energies, fermiEnergy: win.fermiEnergy, allowsOpenWindow: true },
    settings,
  );
  if (!eig) return { report };
  options.onStage?.('operators');
  const {
    positionFormula = 'midpoint',
    spinOrder,
    spinDegeneracy,
    spinAxis,
    trust,
    memoryLimit,
    signal,
  } = options;
  const dftFiles = all.filter(({ name }) => isDftFile(name));
  const surroundings = await readSurroundings(dftFiles, classify(baseName(input.name))!.seed, neighbourhood);
  const reading = {
    positionFormula,
    spinOrder,
    spinDegeneracy,
    spinAxis,
    trust,
    surroundings,
    memoryLimit,
    signal,
  };
  const model = await checkpointModel({ win: input, mmn, eig, spn }, reading, checkpoint);
  return withBandError(withoutUndefined({ ...model, fermiEnergy: win.fermiEnergy }), report);
}
