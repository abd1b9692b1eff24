// The spin of a pw.x input: its kind, the starting moments and a fixed total moment.
import { info, InputError, norm, type Note, type Vec3 } from '@hall/core';
import { type Line, type Namelist, pwStartingMoments, startsInMagnetons } from '@hall/core/formats';
import { scaled, sumOf } from '@hall/core/math';
import type { Pseudopotential } from '../pseudo/types.js';
import { isSamePotential } from '../setup/idealize.js';
import type { DftSystem, SpinKind } from '../types.js';

const ONE_MAGNETON = info(
  'starting-magnetons',
  'A starting_magnetization of 1 makes all its values μB, as in pw.x since version 7.3. For the full polarisation of earlier versions, give 0.99.',
);

const elementsOf = (system: Namelist, name: string): [string, Line][] =>
  [...system.entries].filter(([key]) => key.replace(/\(.*/, '') === name);

function spinOf(system: Namelist): SpinKind {
  const [count = 1, noncollinear] = [system.number('nspin'), system.logical('noncolin')];
  if (noncollinear && (count === 1 || count === 4)) return 'noncollinear';
  if (!noncollinear && (count === 1 || count === 2)) return count === 1 ? 'none' : 'collinear';
  throw new InputError(
    `nspin = ${count} does not fit noncolin`,
    'Give nspin = 2 or noncolin = .true., not both.',
    system.get('nspin'),
  );
}

/** pw.x drops these without a word, and solves another order than they describe. */
function checkUnused(system: Namelist, spin: SpinKind): void {
  if (spin === 'noncollinear') return;
  const [name, remedy] =
    spin === 'none'
      ? ['starting_magnetization', 'Give nspin = 2 or noncolin = .true., or remove it.']
      : ['angle1', 'Give noncolin = .true. instead of nspin = 2, or the sign of starting_magnetization.'];
  const [key, entry] = elementsOf(system, name).find(([, { text }]) => /^[^de]*[1-9]/i.test(text)) ?? [];
  if (entry)
    throw new InputError(
      `${key} has no effect ${spin === 'none' ? 'without spin' : 'with nspin = 2'}`,
      remedy,
      entry,
    );
}

/** Every atom starts neutral here, so unequal charges could not break a symmetry as they do in pw.x. */
function checkStartingCharges(system: Namelist, pseudos: readonly Pseudopotential[]): void {
  const charges = pseudos.map((_, kind) => system.number(`starting_charge(${kind + 1})`) ?? 0);
  const differs = (own: Pseudopotential, kind: number) =>
    pseudos.some((other, i) => charges[i] !== charges[kind] && isSamePotential(own, other));
  if (!pseudos.some(differs)) return;
  throw new InputError(
    'starting_charge cannot tell apart two labels of one pseudopotential',
    'Remove it, and start a charge order from unequal moments or positions.',
    elementsOf(system, 'starting_charge')[0][1],
  );
}

/** pw.x's mark for "not set" is −10000. Before version 7 it was −1, which later versions hold. */
function totalMomentOf(system: Namelist, spin: SpinKind, starts: readonly Vec3[] = []): number | undefined {
  const total = system.number('tot_magnetization');
  if (total === -10000 || (total === -1 && spin !== 'collinear')) return undefined;
  const couldBeFree = starts.length > 0 && system.string('occupations')?.trim().toLowerCase() === 'smearing';
  if (total !== -1 || !couldBeFree || sumOf(starts.map(([, , z]) => z)) < -1e-9) return total;
  throw new InputError(
    'tot_magnetization = -1 leaves the moment free in pw.x before version 7, and holds it in later ones',
    'Remove it for a free moment. To hold it, give starting_magnetization a negative sum, or hold +1.',
    system.get('tot_magnetization'),
  );
}

/** `pseudos` has one for each species, and `kinds` the species of each atom. */
export function pwMagnetism(
  system: Namelist,
  pseudos: readonly Pseudopotential[],
  kinds: readonly number[],
  notes: Note[],
): Pick<DftSystem, 'spin' | 'moments' | 'totalMoment'> {
  const spin = spinOf(system);
  const starts = pwStartingMoments(system, pseudos.length);
  checkUnused(system, spin);
  checkStartingCharges(system, pseudos);
  const inMagnetons = startsInMagnetons(system, pseudos.length);
  if (inMagnetons && starts.every((start) => norm(start) < 1 + 1e-9)) notes.push(ONE_MAGNETON);
  const moments = kinds.map((kind) => scaled(starts[kind], inMagnetons ? 1 : pseudos[kind].valence));
  const isSet = elementsOf(system, 'starting_magnetization').length > 0;
  const totalMoment = totalMomentOf(system, spin, isSet ? moments : undefined);
  const lacksStart = spin === 'collinear' && !isSet && totalMoment === undefined;
  return { spin, moments: spin === 'none' || lacksStart ? undefined : moments, totalMoment };
}
