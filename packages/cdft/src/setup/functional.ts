import { info, InputError, type Note, type Place } from '@hall/core';
import { quoted } from '@hall/core/formats';
import type { Pseudopotential } from '../pseudo/types.js';
import type { Functional } from '../types.js';

/** Quantum ESPRESSO's names, short or as exchange, correlation and their gradient corrections. */
const NAMES: [Functional, RegExp][] = [
  ['lda', /^(LDA|PZ|SLA PZ)( NOGX NOGC| PZ| LDA)?$/],
  ['lda-pw', /^(PW|SLA PW)( NOGX NOGC)?$/],
  ['pbe', /^(PBE|SLA PW (PBX PBC|PBE PBE))( PBE)?$/],
  ['pbesol', /^(PBESOL|SLA PW PSX PSC)( PBESOL)?$/],
];

const functionalOrNone = (name: string): Functional | undefined =>
  NAMES.find(([, pattern]) =>
    pattern.test(
      name
        .trim()
        .toUpperCase()
        .replace(/[\s+-]+/g, ' '),
    ),
  )?.[0];

export function functionalNamed(name: string, place?: Place): Functional {
  const functional = functionalOrNone(name);
  if (functional) return functional;
  throw new InputError(
    `the functional ${quoted(name)} is not supported`,
    'Use LDA (PZ or PW), PBE or PBEsol.',
    place,
  );
}

/** The one that is asked for, or else the one that all pseudopotentials share. */
export function chooseFunctional(
  wanted: Functional | undefined,
  pseudos: readonly Pseudopotential[],
  notes: Note[],
): Functional {
  const functional = wanted ?? functionalNamed(pseudos[0].functional, { file: pseudos[0].file });
  const other = pseudos.find((pseudo) => functionalOrNone(pseudo.functional) !== functional);
  if (!other) return functional;
  if (!wanted) {
    throw new InputError(
      `this pseudopotential is for ${quoted(other.functional)}, but another is for ${functional}`,
      'Take files of one functional, or name it (input_dft).',
      { file: other.file },
    );
  }
  notes.push(
    info(
      'functional-differs',
      `The functional is ${functional}, as was asked, though a pseudopotential was made for ${quoted(other.functional)}.`,
    ),
  );
  return functional;
}
