// The atomic orbitals that the PROJECTORS card names.
import { baseName } from '@hall/core';
import { quoted } from '@hall/core/formats';
import { unitMatrix } from '@hall/core/math';
import type { Attempt } from '../assemble/atomic-basis.js';
import { type AngularIndex, functionsNamed } from '../basis/harmonics.js';
import { SPIN_DOWN, SPIN_UP } from '../basis/spinor.js';
import type { Projection } from '../files/projections.js';
import type { Input } from './input.js';

/** WannierTools' other spellings. */
const ALIASES = new Map(
  Object.entries({
    dzx: 'dxz',
    dzy: 'dyz',
    dyx: 'dxy',
    dx2: 'dx2-y2',
    'dx2-': 'dx2-y2',
    dx2y2: 'dx2-y2',
    fz2: 'fz3',
    fzx2: 'fz(x2-y2)',
    fx3: 'fx(x2-3y2)',
    fx3y2: 'fx(x2-3y2)',
    fy3: 'fy(3x2-y2)',
    fy3x2: 'fy(3x2-y2)',
  }),
);

const GIVE_PROJECTIONS = 'Give `projections`.';

/** One name twice may stand for two spins, and more often for the radial functions among other shells. */
const arePlaceholders = (names: readonly string[]): boolean => names.length > 2 && new Set(names).size === 1;

/**
 * In the form of a .win file's: with interleaved spins, and each shell in Wannier90's order beside the order as
 * written. WannierTools hardly uses the names, so users often list them in another order than their functions have.
 */
export function projectionsOf({
  file,
  projectors,
  atoms,
  spinors,
  projectorDoubt,
}: Input): Attempt<Projection[]> {
  if (projectorDoubt) return { obstacle: `${projectorDoubt}. ${GIVE_PROJECTIONS}` };
  const filled = atoms.findIndex((_, atom) =>
    arePlaceholders(projectors.filter((one) => one.atom === atom).map(({ name }) => name)),
  );
  if (filled >= 0)
    return {
      obstacle: `${baseName(file)} repeats one name for all orbitals of atom ${filled + 1}. ${GIVE_PROJECTIONS}`,
    };
  const repeats = new Map<string, number>();
  const shells = new Map<string, AngularIndex[]>();
  const listed: {
    atom: number;
    written: AngularIndex;
    radial: number;
    shell: AngularIndex[];
    slot: number;
  }[] = [];
  for (const { atom, name } of projectors) {
    const named = functionsNamed(ALIASES.get(name.toLowerCase()) ?? name.toLowerCase());
    if (named.length !== 1)
      return {
        obstacle: `${quoted(name)} in ${baseName(file)} does not name one orbital. ${GIVE_PROJECTIONS}`,
      };
    const [written] = named;
    // An orbital that the atom already has opens a further shell.
    const orbital = [atom, written.l, written.mr].join();
    const radial = (repeats.get(orbital) ?? 0) + 1;
    repeats.set(orbital, radial);
    const key = [atom, written.l, radial].join();
    const shell = shells.get(key) ?? [];
    shells.set(key, shell);
    listed.push({ atom, written, radial, shell, slot: shell.push(written) - 1 });
  }
  const value = listed.flatMap(({ atom, written, radial, shell, slot }) => {
    const sorted = shell.toSorted((a, b) => a.mr - b.mr)[slot];
    const projection: Projection = {
      site: atoms[atom].position,
      ...sorted,
      ...(sorted !== written && { written }),
      axes: unitMatrix(),
      radial,
      diffusivity: 1,
    };
    return spinors ? [SPIN_UP, SPIN_DOWN].map((spin) => ({ ...projection, spin })) : [projection];
  });
  return { value };
}
