// What the functions hold: spinors, one collinear channel, or orbitals without spin. This sets the
// factor g of every response, so it is never guessed.
import { InputError, type Note } from '@hall/core';
import { baseName, info, warning } from '@hall/core/internal';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { Win } from '../files/win.js';
import type { ParseOptions } from '../options.js';
import { describeTest, isRealAndConnected, LARGE_SHARE, type OrderTest } from './spin-evidence.js';

export interface SpinContent {
  /** `unknown` only where the user gave the degeneracy, which is all that the charge response needs. */
  readonly kind: 'spinors' | 'up' | 'down' | 'none' | 'unknown';
  readonly degeneracy: 1 | 2;
  readonly notes: readonly Note[];
}

interface Clues {
  readonly hamiltonian: HamiltonianTable;
  readonly test?: OrderTest;
  readonly win?: Win;
  readonly options: ParseOptions;
  /** The .spn file, which only spinors have. */
  readonly spinFile?: string;
}

const ASK =
  'Set spinOrder (--spin-order) to interleaved or blocked for spinors, or to none for a basis without spin.';
export const UNKNOWN_CONTENT = `it is unclear whether the functions hold spin. ${ASK}`;
const ONE_CHANNEL = 'For one channel of a magnetic calculation, set spinDegeneracy (--spin-degeneracy) to 1.';

/** Seeds that DFT interfaces and users give to one channel. */
const CHANNEL_NAME = /([._-](up|dn|down|dw)|\.[12])(_(tb|hr)\.dat|\.chk(\.fmt)?)(\.gz)?$/i;

/** Two orbitals can pose as spins by accident, so g takes a smaller share than the order does. */
const looksLikeSpinors = ({ test }: Clues): boolean =>
  test?.winner !== undefined && test[test.winner].share < LARGE_SHARE / 2;

const looksSpinless = ({ test, hamiltonian }: Clues): boolean =>
  !test ||
  (Math.min(test.interleaved.share, test.blocked.share) > 2 * LARGE_SHARE && isRealAndConnected(hamiltonian));

/** Whether the user says that the functions are spinors; undefined if nothing says either. */
function declaredSpinors({ win, options, spinFile }: Clues): boolean | undefined {
  const { spinOrder, spinDegeneracy, spinMatrices } = options;
  const claims = [
    { made: win?.spinors !== undefined, spinors: win?.spinors, by: `spinors = ${win?.spinors}` },
    {
      made: spinOrder !== undefined,
      spinors: spinOrder !== 'none',
      by: `spinOrder (--spin-order) ${spinOrder}`,
    },
    { made: spinDegeneracy === 2, spinors: false, by: 'spinDegeneracy (--spin-degeneracy) 2' },
    { made: spinMatrices && !win?.channel, spinors: true, by: 'spinMatrices (--spin-matrices)' },
    { made: spinFile, spinors: true, by: spinFile },
  ].filter(({ made }) => made);
  const rival = claims.find(({ spinors }) => spinors !== claims[0].spinors);
  if (!rival) return claims.at(0)?.spinors;
  throw new InputError(
    `${claims[0].by} contradicts ${rival.by}`,
    'One implies a basis with spin and the other a basis without. Drop or correct one of them.',
    win?.spinors === undefined ? {} : { file: win.file, line: win.lineOf('spinors') },
  );
}

/** Whether the functions are spinors, and whether only the Hamiltonian says so. */
function findSpinors(clues: Clues): { spinors?: boolean; inferred: boolean } {
  const { hamiltonian, test, win, options } = clues;
  const declared = declaredSpinors(clues);
  const refuse = (problem: string, remedy: string): InputError =>
    new InputError(problem + (test ? ` (${describeTest(test)})` : ''), remedy, { file: hamiltonian.file });
  const hasSpinMatrices = options.spinMatrices ?? clues.spinFile;
  if (declared === true && win?.spinors === undefined && !hasSpinMatrices && looksSpinless(clues)) {
    throw refuse(
      `the ${hamiltonian.size} functions do not form ${options.spinOrder} spin pairs`,
      'Set spinOrder (--spin-order) to none, or write spinors = true in a .win file.',
    );
  }
  if (declared === false && !win && looksLikeSpinors(clues)) {
    throw refuse(
      `the Hamiltonian is that of ${test?.winner} spinors, not of a basis without spin`,
      'Drop spinOrder (--spin-order) and spinDegeneracy (--spin-degeneracy), or write spinors = false in a .win file.',
    );
  }
  if (declared !== undefined) return { spinors: declared, inferred: false };
  if (win) {
    if (win.channel || !looksLikeSpinors(clues)) return { spinors: false, inferred: false };
    throw refuse(`the Hamiltonian is that of spinors, but ${win.file} does not set spinors = true`, ASK);
  }
  if (looksLikeSpinors(clues)) return { spinors: true, inferred: true };
  if (looksSpinless(clues)) return { spinors: false, inferred: true };
  if (options.spinDegeneracy === 1) return { inferred: false };
  throw refuse(
    'without a .win file it is unclear whether the functions hold spin',
    `Supply the .win file. Or: ${ASK}`,
  );
}

export function findSpinContent(clues: Clues): SpinContent {
  const { win, options, hamiltonian } = clues;
  const { spinors, inferred } = findSpinors(clues);
  if (spinors === undefined) return { kind: 'unknown', degeneracy: 1, notes: [] };
  if (spinors) {
    const message = 'There is no .win file. The Hamiltonian shows spinors, so each state holds one electron.';
    return { kind: 'spinors', degeneracy: 1, notes: inferred ? [info('spinors-inferred', message)] : [] };
  }
  if (win?.channel && options.spinDegeneracy !== 2) {
    const message =
      `The model is the spin-${win.channel} channel alone: add the other channel's result. If the crystal ` +
      'is not magnetic, set spinDegeneracy (--spin-degeneracy) to 2.';
    return { kind: win.channel, degeneracy: 1, notes: [info('one-spin-channel', message)] };
  }
  const degeneracy = options.spinDegeneracy ?? 2;
  let message = `The basis has no spin, and each state holds ${degeneracy === 2 ? 'two electrons' : 'one electron'}.`;
  if (options.spinDegeneracy) return { kind: 'none', degeneracy, notes: [info('spin-degeneracy', message)] };
  const namedAsChannel = CHANNEL_NAME.test(hamiltonian.file);
  if (inferred) message += ' There is no .win file, so this rests on the Hamiltonian alone.';
  if (namedAsChannel) message += ` The name ${baseName(hamiltonian.file)} suggests a single channel.`;
  const note =
    inferred || namedAsChannel
      ? warning('spin-degeneracy', `${message} ${ONE_CHANNEL}`)
      : info('spin-degeneracy', message);
  return { kind: 'none', degeneracy, notes: [note] };
}
