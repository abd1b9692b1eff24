// What the functions hold: spinors, one collinear channel, or orbitals without spin. This sets the
// factor g of every response, so it is never guessed.
import { info, InputError, type Note } from '@hall/core';
import type { SeedOptions } from '../files/dft-run.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { Win } from '../files/win.js';
import { channelSign } from './spin-channel.js';
import { describeTest, isRealAndConnected, LARGE_SHARE, type OrderTest } from './spin-evidence.js';
import { hasKramersPairs, testTimeReversal, type TimeReversal } from './time-reversal.js';

export interface SpinContent {
  /** `unknown` only where the degeneracy is known, which is all that the charge response needs. */
  readonly kind: 'spinors' | 'up' | 'down' | 'none' | 'unknown';
  readonly degeneracy: 1 | 2;
  readonly notes: readonly Note[];
}

interface Clues {
  readonly hamiltonian: HamiltonianTable;
  readonly test?: OrderTest;
  readonly win?: Win;
  readonly options: SeedOptions;
  /** The .spn file, which only spinors have. */
  readonly spinFile?: string;
  /** How many orbitals the projections list, without spin. */
  readonly orbitals?: number;
}

const ASK = 'Set `spinOrder` to interleaved or blocked for spinors, or to none for a basis without spin.';
export const UNKNOWN_CONTENT = `it is unclear whether the functions hold spin. ${ASK}`;
const ASK_DEGENERACY =
  'Set `spinDegeneracy` to 1 for spinors or one channel of a magnet, or to 2 for two equal spins.';

/** Two orbitals can pose as spins by accident, so g takes a smaller share than the order does. */
const looksLikeSpinors = ({ test }: Clues): boolean =>
  test?.winner !== undefined && test[test.winner].share < LARGE_SHARE / 2;

const looksSpinless = ({ test, hamiltonian }: Clues): boolean =>
  !test ||
  (Math.min(test.interleaved.share, test.blocked.share) > 2 * LARGE_SHARE && isRealAndConnected(hamiltonian));

function refusal({ hamiltonian, test }: Clues, problem: string, remedy: string): InputError {
  return new InputError(problem + (test ? ` (${describeTest(test)})` : ''), remedy, {
    file: hamiltonian.file,
  });
}

/** Whether the user says that the functions are spinors; undefined if nothing says either. */
function declaredSpinors(clues: Clues): boolean | undefined {
  const { hamiltonian, win, options, spinFile } = clues;
  const { spinOrder, spinDegeneracy, spinMatrices } = options;
  const claims = [
    { made: win?.spinors !== undefined, spinors: win?.spinors, by: `spinors = ${win?.spinors}` },
    { made: spinOrder !== undefined, spinors: spinOrder !== 'none', by: `\`spinOrder\` ${spinOrder}` },
    { made: spinDegeneracy === 2, spinors: false, by: '`spinDegeneracy: 2`' },
    { made: spinMatrices && !win?.channel, spinors: true, by: '`spinMatrices`' },
    { made: spinFile, spinors: true, by: spinFile },
  ].filter(({ made }) => made);
  const rival = claims.find(({ spinors }) => spinors !== claims[0].spinors);
  if (rival) {
    throw new InputError(
      `${claims[0].by} contradicts ${rival.by}`,
      'One implies a basis with spin and the other a basis without. Drop or correct one of them.',
      win?.spinors === undefined ? {} : { file: win.file, line: win.lineOf('spinors') },
    );
  }
  const declared = claims.at(0)?.spinors;
  if (declared && win?.spinors === undefined && !(spinMatrices ?? spinFile) && looksSpinless(clues)) {
    throw refusal(
      clues,
      `the ${hamiltonian.size} functions do not form ${spinOrder} spin pairs`,
      'Set `spinOrder` to none, or write spinors = true in a .win file.',
    );
  }
  const lacksPairs = clues.orbitals === hamiltonian.size || !(win?.projections ?? options.projections);
  const isKeywordAlone = declared && claims.length === 1 && win?.spinors && !spinDegeneracy;
  if (isKeywordAlone && lacksPairs && looksSpinless(clues) && isRealAndConnected(hamiltonian)) {
    throw refusal(
      clues,
      `${win.file} sets spinors = true, but the Hamiltonian is real and has no spin partners`,
      'Correct the keyword, or confirm it by setting `spinDegeneracy` to 1.',
    );
  }
  if (declared === false && !win && looksLikeSpinors(clues)) {
    throw refusal(
      clues,
      `the Hamiltonian is that of ${clues.test?.winner} spinors, not of a basis without spin`,
      'Drop `spinOrder` and `spinDegeneracy`, or write spinors = false in a .win file.',
    );
  }
  return declared ?? (win?.channel ? false : undefined);
}

/** What shows that the functions are spinors, though no keyword says so. */
function signOfSpinors(clues: Clues, { complex }: TimeReversal): string | undefined {
  const { hamiltonian, test, win, options, orbitals } = clues;
  if (!test || orbitals === hamiltonian.size) return undefined;
  if (looksLikeSpinors(clues) && (complex || !win)) return 'The Hamiltonian shows spinors';
  if (complex && hasKramersPairs(hamiltonian)) return 'The bands form Kramers pairs';
  const run = options.surroundings?.statements.find(({ own, spin }) => own && spin === 'noncollinear');
  if (!(run || orbitals === hamiltonian.size / 2) || looksSpinless(clues)) return undefined;
  return run ? `${run.file} is of a run with spinors` : 'There are two functions for each projection';
}

/**
 * Whether the functions were drawn from more bands of a calculation without spinors. Such bands keep time reversal,
 * so only the disentanglement or the localisation can have broken it.
 */
function isFromSpinlessBands(clues: Clues): boolean {
  const { hamiltonian, win, options, orbitals } = clues;
  if (!win || orbitals !== hamiltonian.size || (win.entries.number('num_bands') ?? 0) <= orbitals)
    return false;
  if (options.surroundings?.statements.some(({ own, spin }) => own && spin === 'noncollinear')) return false;
  if (hamiltonian.size % 2 === 1) return true;
  return win.spinors === false && !looksLikeSpinors(clues) && !hasKramersPairs(hamiltonian);
}

/** The electrons per state of functions that are not known to be spinors, and why. */
function degeneracyOf(clues: Clues, reversal: TimeReversal): { degeneracy: 1 | 2; note: Note } {
  const { hamiltonian, win, options } = clues;
  const channel = channelSign(hamiltonian.file, options.surroundings, win);
  const place = { file: hamiltonian.file };
  if (channel?.certain) {
    const message =
      `The model is one spin channel, as ${channel.reason}: add the other channel's result. If the crystal ` +
      'is not magnetic, set `spinDegeneracy` to 2.';
    return { degeneracy: 1, note: info('one-spin-channel', message) };
  }
  if (reversal.state === 'broken') {
    const message =
      'The Hamiltonian breaks time reversal, so it is not of two equal spins, and each state holds one electron.';
    return { degeneracy: 1, note: info('spin-degeneracy', message) };
  }
  const size = Number(reversal.imaginary.toPrecision(2));
  if (reversal.state === 'unclear' && !isFromSpinlessBands(clues)) {
    const problem = `the Hamiltonian has imaginary parts of ${size} eV that break time reversal, as from spinors or from poor localisation`;
    throw new InputError(problem, ASK_DEGENERACY, place);
  }
  if (channel) {
    throw new InputError(`the model may hold one spin or two, as ${channel.reason}`, ASK_DEGENERACY, place);
  }
  if (reversal.complex && hasKramersPairs(hamiltonian)) {
    throw new InputError('the bands form Kramers pairs, as those of spinors do', ASK_DEGENERACY, place);
  }
  const message =
    reversal.state === 'kept'
      ? 'The basis has no spin and the Hamiltonian keeps time reversal, so each state holds two electrons.'
      : 'The functions come from bands without spin, so each state holds two electrons. Their poor localisation ' +
        `breaks time reversal by ${size} eV, and any anomalous Hall effect of the model comes from that.`;
  return { degeneracy: 2, note: info('spin-degeneracy', message) };
}

/** Without spin-orbit coupling, two spins are two like sets of functions that no hopping joins. */
function mayBeDoubled({ hamiltonian, test }: Clues, complex: boolean): boolean {
  if (!test || hamiltonian.cells.length === 1) return false;
  const areAlike = Math.min(test.interleaved.share, test.blocked.share) < 2 * LARGE_SHARE;
  return (areAlike && !complex && !isRealAndConnected(hamiltonian)) || hasKramersPairs(hamiltonian);
}

/** With no sign of spinors: whether the functions are known to lack spin. Refuses where g hangs on it. */
function lacksSpin(clues: Clues, { state, complex }: TimeReversal): boolean {
  const { hamiltonian, test, win, options, orbitals } = clues;
  const isOpen = state !== 'kept' || options.spinDegeneracy === 1;
  if (win && looksLikeSpinors(clues)) {
    throw refusal(
      clues,
      `the Hamiltonian is that of spinors, but ${win.file} does not set spinors = true`,
      ASK,
    );
  }
  if (!test || (win && orbitals === hamiltonian.size) || looksSpinless(clues)) return true;
  if (win && state === 'kept' && !mayBeDoubled(clues, complex)) return true;
  if (isOpen) return orbitals === hamiltonian.size;
  if (win) throw refusal(clues, `the bands come in two like sets, but ${win.file} does not set spinors`, ASK);
  throw refusal(
    clues,
    'without a .win file it is unclear whether the functions hold spin',
    `Supply the .win file. Or: ${ASK}`,
  );
}

export function findSpinContent(clues: Clues): SpinContent {
  const { win, options, hamiltonian } = clues;
  const declared = declaredSpinors(clues);
  if (declared) return { kind: 'spinors', degeneracy: 1, notes: [] };
  if (win?.channel && options.spinDegeneracy !== 2) {
    const message =
      `The model is the spin-${win.channel} channel alone: add the other channel's result. If the crystal ` +
      'is not magnetic, set `spinDegeneracy` to 2.';
    return { kind: win.channel, degeneracy: 1, notes: [info('one-spin-channel', message)] };
  }
  const reversal = testTimeReversal(hamiltonian, win);
  const sign = declared === undefined && signOfSpinors(clues, reversal);
  if (sign) {
    const note = info('spinors-inferred', `${sign}, so each state holds one electron.`);
    return { kind: 'spinors', degeneracy: 1, notes: [note] };
  }
  const kind = declared === false || lacksSpin(clues, reversal) ? 'none' : 'unknown';
  const degeneracy =
    options.spinDegeneracy ?? (win?.entries.number('num_elec_per_state') === 1 ? 1 : undefined);
  if (degeneracy) {
    const message = `Each state holds ${degeneracy === 2 ? 'two electrons' : 'one electron'}, as declared.`;
    return { kind, degeneracy, notes: [info('spin-degeneracy', message)] };
  }
  const found = degeneracyOf(clues, reversal);
  return { kind, degeneracy: found.degeneracy, notes: [found.note] };
}
