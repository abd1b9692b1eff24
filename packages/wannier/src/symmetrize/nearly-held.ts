// The largest group that a Hamiltonian nearly has. Magnetism can be weaker than the noise of a poor model,
// but it differs in kind: noise is spread over all hoppings, and exchange adds up on the sites.
import type { Note } from '@hall/core';
import { info, isUnitMatrix, warning } from '@hall/core/internal';
import { Blocks } from './blocks.js';
import type { Element } from './elements.js';
import { GroupTable } from './group-table.js';
import { percent } from './notes.js';
import { Representation } from './representation.js';
import { addImage } from './transform.js';
import { type Violation, violationMeter } from './violation.js';

/** Between the noise of a badly broken model of Pt, 0.046, and the magnetism of Fe, 0.15. */
export const DEFAULT_THRESHOLD = 0.08;

/** A change of the exchange field, in eV, is never magnetism below `least` and always above `certain`. */
const EXCHANGE = { least: 1e-4, certain: 0.025, shareOfViolation: 0.2 };

/** A smaller relative violation is within the digits of the files and the convergence of a run. */
const NEGLIGIBLE = 1e-4;

/** As a share of the threshold: a violation so small that no product of such operations can reach it. */
const EXACT = 1e-4;

interface Criteria {
  readonly threshold: number;
  readonly knowsAtoms: boolean;
  readonly signal?: AbortSignal;
}

interface Trial extends Violation {
  readonly element: Element;
}

const isMagnetic = ({ exchange, energy }: Violation): boolean =>
  exchange > EXCHANGE.certain || exchange > Math.max(EXCHANGE.least, EXCHANGE.shareOfViolation * energy);

const isUnturned = ({ rotation }: Element): boolean => isUnitMatrix(rotation);

const spatialKey = ({ rotation, atoms }: Element): string => `${rotation} ${atoms[0].index}`;

function* doubts(
  trials: readonly Trial[],
  group: Set<Element>,
  { threshold, knowsAtoms }: Criteria,
  spinors: boolean,
): Generator<Note> {
  const kept = trials.filter(({ element }) => group.has(element));
  const left = trials.filter(({ element }) => !group.has(element));
  const weak = left.filter((trial) => isMagnetic(trial) && trial.relative <= threshold);
  if (weak.length > 0) {
    yield info(
      'weak-magnetism-kept',
      `Operations that change the exchange field, by up to ${(1000 * Math.max(...weak.map(({ exchange }) => exchange))).toPrecision(3)} meV, ` +
        'were not imposed. If that is noise, give moments (--magmom), as zeros for a crystal that is not magnetic.',
    );
  }
  const spatial = new Set([...group].map(spatialKey));
  const unexplained = left.filter((trial) => !isMagnetic(trial) && !spatial.has(spatialKey(trial.element)));
  if (unexplained.length > 0) {
    yield (knowsAtoms ? warning : info)(
      'crystal-symmetry-lacking',
      `Some operations of the crystal were not imposed: they change H by up to ${percent(Math.max(...unexplained.map(({ relative }) => relative)))}, ` +
        'and no exchange field explains it. Unless the model has an order of its own, its functions may not be the ' +
        'orbitals that the projections name: check their order and axes, and use num_iter = 0.',
    );
  }
  const worst = Math.max(0, ...kept.map(({ relative }) => relative));
  const reversal = kept.find(({ element }) => element.timeReversal && isUnturned(element));
  const best = Math.min(...kept.map(({ relative }) => relative));
  // With spinors, magnetism would have shown as an exchange field.
  if (!spinors && reversal && reversal.relative > Math.max(NEGLIGIBLE, 100 * best)) {
    yield warning(
      'time-reversal-imposed',
      `Time reversal was imposed, though it changed H by ${percent(reversal.relative)}, which the noise in other operations does not explain. ` +
        'If the model is magnetic, lower threshold (--symmetrize-threshold).',
    );
  } else if (!knowsAtoms && worst > NEGLIGIBLE) {
    yield warning(
      'symmetry-from-sites',
      `The model lists no atoms, so a violation of ${percent(worst)} was taken for noise on the evidence of its sites alone. ` +
        'If it is real, lower threshold (--symmetrize-threshold).',
    );
  }
}

export function nearlyHeldGroup(
  hamiltonian: Blocks,
  candidates: readonly Element[],
  options: Criteria,
): { group: Element[]; notes: Note[] } {
  const table = new GroupTable(candidates);
  const representation = new Representation(hamiltonian.crystal, candidates);
  const measure = violationMeter(hamiltonian);
  const violationOf = (element: Element): Violation =>
    measure(
      addImage(new Blocks(hamiltonian.crystal).add(hamiltonian, -1), 1, hamiltonian, element, representation),
    );
  const trials: Trial[] = [];
  const generators: Element[] = [];
  let group = table.generate(generators);

  const passes = (trial: Trial): boolean => trial.relative <= options.threshold && !isMagnetic(trial);

  function test(element: Element): Trial {
    options.signal?.throwIfAborted();
    // An element changes H exactly as much as its inverse does.
    const inverse = trials.find((trial) => table.product(trial.element, element) === table.identity);
    trials.push({ ...(inverse ?? violationOf(element)), element });
    return trials.at(-1)!;
  }

  /** Tests one element of each coset of the group so far, then adds those that hold best first. */
  function extend(elements: readonly Element[]): void {
    const tested: Trial[] = [];
    const cosetsOf = (some: readonly Trial[]): Set<Element> =>
      new Set(
        [table.identity, ...some.map(({ element }) => element)].flatMap((element) =>
          [...group].map((member) => table.product(element, member)),
        ),
      );
    let covered = cosetsOf([]);
    for (const element of elements) {
      if (covered.has(element)) continue;
      const trial = test(element);
      tested.push(trial);
      // An operation that all but holds joins at once, which spares the tests of its products.
      if (passes(trial) && trial.relative < EXACT * options.threshold) {
        generators.push(element);
        group = table.generate(generators);
        covered = cosetsOf(tested);
      } else {
        for (const member of group) covered.add(table.product(element, member));
      }
    }
    const passed = tested.filter(passes).sort((a, b) => a.relative - b.relative);
    const passing = cosetsOf(passed);
    for (const { element } of passed) {
      if (group.has(element)) continue;
      const larger = table.generate([...generators, element]);
      if (![...larger].every((member) => passing.has(member))) continue;
      generators.push(element);
      group = larger;
    }
  }

  // Translations and time reversal come first, so that a supercell needs few tests of rotations.
  extend(candidates.filter(isUnturned));
  extend(candidates.filter((element) => !isUnturned(element)));
  return {
    group: candidates.filter((element) => group.has(element)),
    notes: [...doubts(trials, group, options, hamiltonian.crystal.spins === 'spinors')],
  };
}
