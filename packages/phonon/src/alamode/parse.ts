// ALAMODE's files, told apart by their content, as a harmonic or an anharmonic model.
import { baseName, info, InputError, type Note, readText, type Source, withoutUndefined } from '@hall/core';
import { readLines, unpackedName, wordsOf } from '@hall/core/formats';
import { parseOptions } from '@hall/core/options';
import { idealizeStructure } from '@hall/symmetry';
import { z } from 'zod';
import { withMasses } from '../files/masses.js';
import { PHONON_FILE_OPTIONS } from '../files/options.js';
import { siteOperations } from '../files/sites.js';
import type { PhononModel } from '../model.js';
import type { AnharmonicModel } from '../scph/quartic.js';
import { bornVariants, withSymmetricVariant } from '../variants.js';
import { bornOf } from './born.js';
import { readCorrection } from './correction.js';
import { withSumRules } from './sum-rules.js';
import { readXml } from './xml.js';

const ALAMODE_OPTIONS = PHONON_FILE_OPTIONS.pick({ masses: true, temperature: true, signal: true });
export const ANHARMONIC_FILE_OPTIONS = ALAMODE_OPTIONS.omit({ temperature: true });

export type AlamodeOptions = z.input<typeof ALAMODE_OPTIONS>;
export type AnharmonicFileOptions = z.input<typeof ANHARMONIC_FILE_OPTIONS>;

const KINDS = { xml: 'XML file', born: 'BORN file', correction: 'scph_dfc2 file' };
type Kind = keyof typeof KINDS;
type Files = Partial<Record<Kind, Source>> & { readonly xml: Source };

/** A BORN file has three numbers on its fourth line, and a correction has two counts. */
function kindOf(source: Source): Promise<Kind> {
  return readText(source, async (reader) => {
    await reader.requireLine('its first line');
    if (reader.rest().startsWith('<')) return 'xml';
    for (let line = 1; line < 4; line++) if (!(await reader.nextLine())) return 'born';
    return wordsOf(reader.rest()).length === 2 && /^[\d\s]+$/.test(reader.rest()) ? 'correction' : 'born';
  });
}

async function sorted(sources: Source | readonly Source[]): Promise<Files> {
  const files: Partial<Record<Kind, Source>> = {};
  for (const source of [sources].flat()) {
    const kind = await kindOf(source);
    const other = files[kind];
    if (other)
      throw new InputError(
        `${other.name} and ${source.name} are each read as the ${KINDS[kind]}`,
        'Give one.',
      );
    files[kind] = source;
  }
  if (files.xml) return { ...files, xml: files.xml };
  throw new InputError("ALAMODE's XML file is missing", 'Give the force constants too.', {
    file: (files.correction ?? files.born)?.name,
  });
}

function* correctionNotes(file: string, { temperature, masses }: AlamodeOptions): Generator<Note> {
  yield info('scph-correction', `The correction for ${temperature} K in ${baseName(file)} was added.`);
  if (masses && Object.keys(masses).length > 0)
    yield info(
      'scph-masses',
      `The given masses were taken as those of the run that wrote ${baseName(file)}.`,
    );
}

async function modelOf(files: Files, order: 2 | 4, options: AlamodeOptions) {
  const { xml, correction } = files;
  const { masses, temperature, signal } = options;
  const { crystal, harmonic, quartic } = await readXml(xml, order, signal);
  const { dimensions, supercell } = crystal;
  const { structure, note } = await idealizeStructure({ lattice: crystal.lattice, atoms: crystal.atoms });
  const atoms = withMasses(structure.atoms, masses);
  const polar = files.born && (await bornOf(await readLines(files.born, { signal }), structure, xml.name));
  let { forceConstants, notes } = withSumRules([harmonic], xml.name);
  if (correction) {
    const change = await readCorrection(correction, { crystal, name: xml.name }, options);
    const corrected = withSumRules([forceConstants, change], correction.name);
    forceConstants = corrected.forceConstants;
    notes = [...notes, ...correctionNotes(correction.name, options), ...corrected.notes];
  }
  const rows = supercell.map((row) => `(${row.join(', ')})`).join(', ');
  const variants = bornVariants(polar?.born, polar?.bornDoubt);
  const model: PhononModel = withoutUndefined({
    name: unpackedName(baseName(xml.name)).replace(/\.xml$/i, ''),
    lattice: structure.lattice,
    dimensions,
    atoms,
    forceConstants,
    supercell,
    born: polar?.born,
    temperature,
    variants: variants.length > 0 ? variants : undefined,
    notes: [
      info('primitive-cell', `q refers to the primitive cell in which the supercell has the rows ${rows}.`),
      ...(note ? [note] : []),
      ...notes,
      ...(polar?.notes ?? []),
    ],
  });
  return { model: withSymmetricVariant(model, await siteOperations(structure)), quartic };
}

/** The harmonic model in ALAMODE's XML, with its `BORN` and one block of an `scph_dfc2` if they are given. */
export async function parseAlamode(
  sources: Source | readonly Source[],
  options: AlamodeOptions = {},
): Promise<PhononModel> {
  const { temperature } = parseOptions(ALAMODE_OPTIONS, options);
  const files = await sorted(sources);
  if (temperature !== undefined && !files.correction) {
    throw new InputError(
      `harmonic force constants have no temperature`,
      'Give the scph_dfc2 file too, compute self-consistent phonons, or leave the temperature out.',
      { file: files.xml.name },
    );
  }
  if (temperature === 0) {
    throw new InputError(
      'ALAMODE writes the 0 K block even if it has not converged, as often happens, and the file does not say',
      'Choose a higher temperature, or let hall solve 0 K from the quartic constants, as self-consistent phonons.',
      { file: files.correction!.name },
    );
  }
  return (await modelOf(files, 2, options)).model;
}

/** The harmonic model and the quartic constants in ALAMODE's XML, with its `BORN` if that is given. */
export async function parseAnharmonicModel(
  sources: Source | readonly Source[],
  options: AnharmonicFileOptions = {},
): Promise<AnharmonicModel> {
  parseOptions(ANHARMONIC_FILE_OPTIONS, options);
  const files = await sorted(sources);
  if (files.correction) {
    throw new InputError('with this correction the quartic constants would count twice', 'Leave it out.', {
      file: files.correction.name,
    });
  }
  const { model, quartic } = await modelOf(files, 4, options);
  if (quartic?.values.length) return { harmonic: model, quartic };
  throw new InputError('there are no quartic force constants', 'Fit them with NORDER = 3 in ALAMODE.', {
    file: files.xml.name,
  });
}
