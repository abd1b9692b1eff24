// The largest group that a Hamiltonian nearly has.
import { isUnitMatrix } from '@hall/core/math';
import { SiteBlocks } from './blocks.js';
import { isMagnetic } from './criteria.js';
import type { Element } from './elements.js';
import { GroupTable } from './group-table.js';
import { Representation } from './representation.js';
import { addImage } from './transform.js';
import { type Violation, violationMeter } from './violation.js';

/** As a share of the threshold: a violation so small that no product of such operations can reach it. */
const EXACT = 1e-4;

export interface Trial extends Violation {
  readonly element: Element;
}

export interface HeldGroup {
  readonly group: Element[];
  /** The operations that were tested, inside the group and outside it. */
  readonly kept: Trial[];
  readonly left: Trial[];
}

const isUnturned = ({ rotation }: Element): boolean => isUnitMatrix(rotation);

/** The function that searches any subgroup of `all` at any threshold. No operation is measured twice. */
export function nearlyHeldSearch(
  hamiltonian: SiteBlocks,
  all: readonly Element[],
  signal?: AbortSignal,
): (candidates: readonly Element[], threshold: number) => HeldGroup {
  const table = new GroupTable(all);
  const representation = new Representation(hamiltonian.crystal, all);
  const measure = violationMeter(hamiltonian);
  const known = new Map<Element, Violation>();

  function violationOf(element: Element): Violation {
    signal?.throwIfAborted();
    // An element changes H exactly as much as its inverse does.
    const twin = [...known.keys()].find(
      (other) => other === element || table.product(other, element) === table.identity,
    );
    if (twin) return known.get(twin)!;
    const difference = new SiteBlocks(hamiltonian.crystal).add(hamiltonian, -1);
    known.set(element, measure(addImage(difference, 1, hamiltonian, element, representation)));
    return known.get(element)!;
  }

  return (candidates, threshold) => nearlyHeldGroup(table, candidates, threshold, violationOf);
}

function nearlyHeldGroup(
  table: GroupTable,
  candidates: readonly Element[],
  threshold: number,
  violationOf: (element: Element) => Violation,
): HeldGroup {
  const trials: Trial[] = [];
  const generators: Element[] = [];
  let group = table.generate(generators);

  const passes = (trial: Trial): boolean => trial.relative <= threshold && !isMagnetic(trial);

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
      const trial = { ...violationOf(element), element };
      trials.push(trial);
      tested.push(trial);
      // An operation that all but holds joins at once, which spares the tests of its products.
      if (passes(trial) && trial.relative < EXACT * threshold) {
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
    kept: trials.filter(({ element }) => group.has(element)),
    left: trials.filter(({ element }) => !group.has(element)),
  };
}
