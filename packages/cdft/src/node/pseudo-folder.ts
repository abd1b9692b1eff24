// The pseudopotentials of a structure's elements, from a folder that holds a table of them.
import { baseName, elementOf, InputError, type Structure } from '@hall/core';
import { quoted, unpackedName } from '@hall/core/formats';
import { fileSource } from '@hall/core/node';
import { option, parseOptions } from '@hall/core/options';
import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { elementsOf } from '../plan/crystal.js';
import {
  type CutoffHints,
  type ElementPotential,
  type ElementPotentials,
  parseCutoffHints,
  parseElementPotential,
} from '../plan/potentials.js';
import { isRelativistic } from '../setup/spin-orbit.js';

export const PSEUDO_FOLDER_OPTIONS = z.strictObject({
  files: option.any<Readonly<Record<string, string>>>(
    'by element: the file to take, as a name in the folder or an absolute path',
  ),
  spinOrbit: option.flag('take the fully relativistic file where an element has both kinds').default(true),
});

export type PseudoFolderOptions = z.input<typeof PSEUDO_FOLDER_OPTIONS>;

/** Those such as `Pt.upf` and `Pt_ONCV_PBE-1.0.upf.gz`. A file and its packed copy count once. */
function filesOf(element: string, names: readonly string[]): string[] {
  const own = names.filter((name) => /\.upf$/i.test(unpackedName(name)) && elementOf(name) === element);
  return own.filter((name) => own.find((other) => unpackedName(other) === unpackedName(name)) === name);
}

async function potentialIn(path: string, element: string, tables: CutoffHints[]): Promise<ElementPotential> {
  const potential = await parseElementPotential(fileSource(path), tables);
  if (elementOf(potential.pseudo.element) === element) return potential;
  throw new InputError(
    `this pseudopotential is for ${quoted(potential.pseudo.element)}, not for ${element}`,
    'Give the file of that element.',
    { file: path },
  );
}

/** Files that hall cannot use give way to one that it can. Between two that it can, it does not guess. */
async function onlyOne(
  candidates: readonly Promise<ElementPotential>[],
  element: string,
  folder: string,
  spinOrbit: boolean,
): Promise<ElementPotential> {
  const outcomes = await Promise.allSettled(candidates);
  const usable = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : []));
  if (usable.length === 0) return candidates[0];
  const fitting = usable.filter(({ pseudo }) => isRelativistic(pseudo) === spinOrbit);
  const left = fitting.length > 0 ? fitting : usable;
  if (left.length === 1) return left[0];
  const names = left.map(({ pseudo }) => baseName(pseudo.file));
  throw new InputError(
    `${element} has ${left.length} pseudopotentials here: ${names.join(', ')}`,
    `Choose one, as with \`files\` ${element}=${names[0]}.`,
    { file: folder },
  );
}

/** A `.djson` file in the folder, which is the index of a PseudoDojo table, supplies their cutoffs. */
export async function readPseudoFolder(
  folder: string,
  structure: Structure,
  options: PseudoFolderOptions = {},
): Promise<ElementPotentials> {
  const { spinOrbit } = parseOptions(PSEUDO_FOLDER_OPTIONS, options);
  const elements = elementsOf(structure);
  const chosen = new Map(
    Object.entries(options.files ?? {}).map(([name, file]) => [elementOf(name) ?? name, file]),
  );
  const stray = [...chosen.keys()].find((element) => !elements.includes(element));
  if (stray !== undefined)
    throw new InputError(
      `a pseudopotential is named for ${quoted(stray)}`,
      `Choose from ${elements.join(', ')}.`,
    );
  const listed = await readdir(folder).catch(({ code }: NodeJS.ErrnoException) => {
    throw new InputError(
      `the folder of pseudopotentials cannot be read (${code})`,
      'Give the folder that holds the UPF files.',
      { file: folder },
    );
  });
  const names = listed.filter((name) => !name.startsWith('.')).sort();
  const namesOf = (element: string) =>
    chosen.has(element) ? [chosen.get(element)!] : filesOf(element, names);
  const missing = elements.filter((element) => namesOf(element).length === 0);
  if (missing.length > 0)
    throw new InputError(
      `there is no pseudopotential for ${missing.join(' or ')}`,
      `Put a norm-conserving ${missing[0]}.upf into this folder, or name another file (\`files\`).`,
      { file: folder },
    );
  const indexes = names.filter((name) => /\.djson$/i.test(unpackedName(name)));
  const tables = await Promise.all(indexes.map((name) => parseCutoffHints(fileSource(join(folder, name)))));
  const potentials: Record<string, ElementPotential> = {};
  for (const element of elements) {
    // The index says nothing about a file from elsewhere.
    const candidates = namesOf(element).map((name) =>
      names.includes(name)
        ? potentialIn(join(folder, name), element, tables)
        : potentialIn(resolve(folder, name), element, []),
    );
    potentials[element] = await onlyOne(candidates, element, folder, spinOrbit);
  }
  return potentials;
}
