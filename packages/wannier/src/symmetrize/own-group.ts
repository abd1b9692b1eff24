// The group of a Hamiltonian: what it nearly has, less the operations that a real term breaks.
import { type BlochModel, info, type Note } from '@hall/core';
import { bandViolationMeter, laueKey } from './band-symmetry.js';
import type { SiteBlocks } from './blocks.js';
import { DEFAULT_THRESHOLD, isLargeSubgroup, isMagnetic, REAL_TERM } from './criteria.js';
import type { Element } from './elements.js';
import { type HeldGroup, nearlyHeldSearch, type Trial } from './nearly-held.js';
import { percent } from './notes.js';
import { mislabelled } from './refusals.js';

/**
 * The change of the bands under an operation, as a share of that of H. Below the first the bands have the
 * operation, and above the second a term of H breaks it, and not just the shape of the functions.
 */
const BAND_SHARE = { none: 0.03, real: 0.2 };

const largest = (trials: readonly Trial[], field: 'relative' | 'energy' | 'exchange' | 'range'): number =>
  Math.max(0, ...trials.map((trial) => trial[field]));

const inMeV = (energy: number): string => `${(1000 * energy).toPrecision(3)} meV`;

function* leftOutNotes({ group, left }: HeldGroup, threshold: number): Generator<Note> {
  const weak = left.filter((trial) => isMagnetic(trial) && trial.relative <= threshold);
  if (weak.length > 0) {
    yield info(
      'weak-magnetism-kept',
      `Operations that change the exchange field, by up to ${inMeV(largest(weak, 'exchange'))}, were not imposed. ` +
        'To impose them, give `moments`, as zeros for a crystal that is not magnetic.',
    );
  }
  const unexplained = lacking({ group, left });
  if (unexplained.length > 0) {
    yield info(
      'crystal-symmetry-lacking',
      `Some operations of the crystal change H by up to ${percent(largest(unexplained, 'relative'))}, and were not imposed.`,
    );
  }
}

/** The operations that are in the group neither with a prime nor without, though no exchange field forbids them. */
function lacking({ group, left }: Pick<HeldGroup, 'group' | 'left'>): Trial[] {
  const spatialKey = ({ rotation, atoms }: Element): string => `${rotation} ${atoms[0].index}`;
  const spatial = new Set(group.map(spatialKey));
  return left.filter((trial) => !isMagnetic(trial) && !spatial.has(spatialKey(trial.element)));
}

export function ownGroup(
  model: BlochModel,
  hamiltonian: SiteBlocks,
  candidates: readonly Element[],
  options: { readonly threshold?: number; readonly signal?: AbortSignal },
): { group: Element[]; notes: Note[] } {
  const { threshold = DEFAULT_THRESHOLD, signal } = options;
  const { sheet } = hamiltonian.crystal;
  const search = nearlyHeldSearch(hamiltonian, candidates, signal);
  const bandViolationOf = bandViolationMeter(model);

  /** One trial for each image of k that the group does not give, with the share of it that the bands show. */
  function bandShares(trials: readonly Trial[], group: readonly Element[]): number[] {
    const byImage = new Map(trials.map((trial) => [laueKey(trial.element, sheet), trial]));
    for (const element of group) byImage.delete(laueKey(element, sheet));
    return [...byImage.values()].map(({ element, energy }) => bandViolationOf(element) / energy);
  }

  /** The subgroup that a real term leaves of the group, if one is shown. */
  function belowRealTerm({ group, kept }: HeldGroup): HeldGroup | undefined {
    const bound = largest(kept, 'relative') / REAL_TERM.contrast;
    if (largest(kept, 'energy') < REAL_TERM.least) return undefined;
    const lower = search(group, bound);
    const worst = lower.left.reduce((a, b) => (b.energy > a.energy ? b : a), lower.left[0]);
    if (!worst || worst.range > REAL_TERM.range || !isLargeSubgroup(lower.group, group.length))
      return undefined;
    const shares = bandShares(lower.left, lower.group);
    return shares.length === 0 || Math.max(...shares) > BAND_SHARE.real ? lower : undefined;
  }

  let held = search(candidates, threshold);
  if ([...held.kept, ...held.left].some(({ changesSpinOrbit }) => changesSpinOrbit))
    throw mislabelled('their spin-orbit coupling is not L·S');
  // Without atoms the sites may have more symmetry than the crystal, and a magnetic field has it only up to a gauge.
  const unexplained = model.atoms?.length
    ? lacking(held).filter(({ relative }) => relative > DEFAULT_THRESHOLD)
    : [];
  const shares = bandShares(unexplained, held.group);
  if (shares.length > 0 && Math.max(...shares) < BAND_SHARE.none) {
    throw mislabelled(
      `the bands have the symmetry of the crystal, but its operations change H by up to ${percent(largest(unexplained, 'relative'))}`,
    );
  }
  const notes = [...leftOutNotes(held, threshold)];
  if (options.threshold !== undefined) return { group: held.group, notes };

  const real: Trial[] = [];
  for (let lower; (lower = belowRealTerm(held)); held = lower) real.push(...lower.left);
  if (real.length > 0) {
    notes.push(
      info(
        'weak-term-kept',
        `A term of ${inMeV(largest(real, 'energy') / 2)} breaks some operations and keeps the others, as noise would not, and was kept. ` +
          `To average it away, give \`threshold\` as ${DEFAULT_THRESHOLD}.`,
      ),
    );
  }
  return { group: held.group, notes };
}
