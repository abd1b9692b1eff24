// Says why a Chern number is missing, and what to do about it.
import { type BlochModel, info, type Note, warning } from '@hall/core';
import type { ChernGroup, ChernPlane } from './types.js';

const MOST_NAMES = 8;

const FAULTS = {
  touching: {
    code: 'bands-touch',
    reason: 'another band touches. Take them together (`groups`), or lower `degeneracy` if the gap is real',
  },
  metallic: {
    code: 'fermi-level-in-band',
    reason: 'a band reaches the Fermi level. Choose a level in a gap, or name the bands (`groups`)',
  },
  unconverged: {
    code: 'chern-not-converged',
    reason: 'the mesh reached its cap. Raise `maxPoints`, or take nearly touching bands together (`groups`)',
  },
  symmetrized: {
    code: 'chern-changed',
    reason: 'symmetrising changed it. Do not symmetrise, or lower `threshold`',
  },
};

function namesOf(groups: readonly ChernGroup[]): string {
  const names = [...new Set(groups.map(({ bands }) => [...new Set(bands)].join('-')))];
  const list = names.slice(0, MOST_NAMES).join(', ') + (names.length > MOST_NAMES ? ' and more' : '');
  return `${/^\d+$/.test(list) ? 'band' : 'bands'} ${list}`;
}

export function* chernNotes(
  model: BlochModel,
  filled: boolean,
  planes: readonly ChernPlane[],
): Generator<Note> {
  for (const [status, { code, reason }] of Object.entries(FAULTS)) {
    const faulty = planes
      .map(({ groups }) => groups.filter((group) => group.status === status))
      .filter((groups) => groups.length > 0);
    if (faulty.length === 0) continue;
    const bands = filled ? 'the filled bands' : namesOf(faulty.flat());
    const where = planes.length > 1 ? ` on ${faulty.length} of the planes` : '';
    yield warning(code, `There is no Chern number for ${bands}${where}, because ${reason}.`);
  }
  if (planes.every(({ groups }) => groups.some(({ status, gap }) => status === 'converged' && !gap))) {
    yield filled
      ? warning(
          'levels-outside-bands',
          'The Fermi level lies outside the bands. It is absolute, unless `relative` is given.',
        )
      : info('all-bands', 'A group holds all the bands of the model, which always have C = 0 together.');
  }
  if (model.spinDegeneracy === 2)
    yield info('spin-degeneracy', 'The model has no spin: C is that of one spin, and σ counts it twice.');
}
