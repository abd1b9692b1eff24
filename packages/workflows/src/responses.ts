// Which responses a crystal's pseudopotentials can give.
import type { Pseudopotential } from '@hall/cdft';
import { atomicNumber, type BlochModel, elementOf, info, InputError, type Note } from '@hall/core';
import { option, parseOptions } from '@hall/core/options';
import { CONDUCTIVITY_OPTIONS, type ResponseName } from '@hall/kubo';
import { z } from 'zod';

export const PROJECTOR_OPTIONS = z.strictObject({
  allowOneProjector: option.flag(
    'give L even from pseudopotentials with one projector in a channel, which can get its sign wrong',
  ),
});

export type ProjectorOptions = z.input<typeof PROJECTOR_OPTIONS>;

export const RESPONSE_OPTIONS = PROJECTOR_OPTIONS.extend({
  responses: CONDUCTIVITY_OPTIONS.shape.responses,
  spinOrbit: option
    .any<boolean | 'absent'>(
      "true, false, or 'absent' if the pseudopotentials lack it and nobody has asked for a run without it",
    )
    .nonoptional(),
});

export type ResponseOptions = z.input<typeof RESPONSE_OPTIONS>;

/** Krypton. Beyond it, spin-orbit coupling changes even the orbital response by a factor. */
const LAST_LIGHT = 36;

const TAKE_TWO = "Take pseudopotentials with two projectors in each channel, such as PseudoDojo's or SG15's";
const TAKE_RELATIVISTIC =
  "Take fully relativistic ones, such as PseudoDojo's table NC FR, or ask for the result without it (`spinOrbit: false`).";

/**
 * One projector fits the scattering at one energy, but the orbital current reaches tens of eV above it. The channels
 * that count are the occupied ones that carry L, or the best one if the file lists none of those.
 */
function hasOneProjector({ projectors, orbitals }: Pseudopotential): boolean {
  const countIn = (l: number) => {
    const own = projectors.filter((beta) => beta.l === l);
    return own.filter(({ j }) => j === own[0].j).length;
  };
  const occupied = orbitals.filter(({ l, occupation }) => l > 0 && occupation > 0);
  return occupied.length > 0
    ? occupied.some(({ l }) => countIn(l) < 2)
    : projectors.every(({ l }) => countIn(l) < 2);
}

const namesOf = (pseudos: readonly Pseudopotential[]): string =>
  [...new Set(pseudos.map(({ element }) => elementOf(element) ?? element))].join(' and ');

/** What is wrong with them for an orbital response, if anything. */
export function projectorFault(pseudos: readonly Pseudopotential[]): string | undefined {
  const poor = pseudos.filter(hasOneProjector);
  if (poor.length === 0) return undefined;
  return `the pseudopotential of ${namesOf(poor)} has only one projector in a channel, with which the orbital Hall conductivity can have the wrong size or sign`;
}

export function withSoundL(
  model: BlochModel,
  fault: string | undefined,
  { allowOneProjector }: ProjectorOptions,
): BlochModel {
  if (!fault) return model;
  if (allowOneProjector) {
    const note = info('one-projector', `L is given, though ${fault}.`, ['orbital']);
    return { ...model, notes: [...model.notes, note] };
  }
  const message = `L is left out, since ${fault}. ${TAKE_TWO}, or make the model with \`allowOneProjector\`.`;
  const notes = model.notes.filter(({ code }) => code !== 'sphere-orbital-moment');
  return {
    ...model,
    orbital: undefined,
    completeCurrent: undefined,
    notes: [...notes, info('no-orbital-moment', message, ['orbital'])],
  };
}

/** The responses to compute, and the notes that the run's results need. It refuses before any work is done. */
export function planResponses(
  pseudos: readonly Pseudopotential[],
  options: ResponseOptions,
): { responses?: readonly ResponseName[]; notes: Note[] } {
  const { responses, spinOrbit, allowOneProjector } = parseOptions(RESPONSE_OPTIONS, options);
  if (spinOrbit === 'absent') {
    const heavy = pseudos.filter(({ element }) => atomicNumber(element) > LAST_LIGHT);
    const needy = responses?.find((name) => name === 'charge' || name === 'spin');
    if (needy ?? heavy.length > 0)
      throw new InputError(
        `the pseudopotentials are scalar-relativistic, but ${needy ? `the ${needy} response` : `every Hall response of ${namesOf(heavy)}`} depends on spin-orbit coupling`,
        TAKE_RELATIVISTIC,
        { file: (heavy[0] ?? pseudos[0]).file },
      );
  }
  const fault = projectorFault(pseudos);
  if (fault && !allowOneProjector && (responses?.includes('orbital') ?? true))
    throw new InputError(
      fault,
      `${TAKE_TWO}. Or leave that response out (\`responses: [charge, spin]\`), or insist (\`allowOneProjector\`).`,
      { file: pseudos.find(hasOneProjector)!.file },
    );
  if (spinOrbit === true) return { responses, notes: [] };
  const message =
    'There is no spin-orbit coupling, and so no anomalous or spin Hall effect but that of a noncollinear order.';
  if (spinOrbit === false) return { responses, notes: [info('no-spin-orbit', message)] };
  const note = info('no-spin-orbit', `${message} Those responses need fully relativistic pseudopotentials.`);
  return { responses: responses ?? ['orbital'], notes: [note] };
}
