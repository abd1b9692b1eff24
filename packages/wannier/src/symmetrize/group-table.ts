import { InputError } from '@hall/core';
import { compose, operationKey } from '@hall/symmetry/point-groups';
import type { Element } from './elements.js';

/** Products within a group of elements, which are equal if they differ by a lattice vector. */
export class GroupTable {
  readonly identity: Element;
  private readonly byKey: Map<string, Element>;

  constructor(elements: readonly Element[]) {
    this.byKey = new Map(
      elements.map((element) => [`${operationKey(element)} ${element.atoms[0].index}`, element]),
    );
    this.identity = this.lookUp('1,0,0,0,1,0,0,0,1 0');
  }

  get elements(): Element[] {
    return [...this.byKey.values()];
  }

  /** First `b`, then `a`. */
  product(a: Element, b: Element): Element {
    return this.lookUp(`${operationKey(compose(a, b))} ${a.atoms[b.atoms[0].index].index}`);
  }

  generate(generators: readonly Element[]): Set<Element> {
    const group = new Set([this.identity]);
    for (const element of group)
      for (const generator of generators) group.add(this.product(generator, element));
    return group;
  }

  /** One element g for each coset gH among `elements`, with the whole coset. */
  cosets(elements: Iterable<Element>, subgroup: Iterable<Element>): Map<Element, Element[]> {
    const cosets = new Map<Element, Element[]>();
    const covered = new Set<Element>();
    for (const element of elements) {
      if (covered.has(element)) continue;
      cosets.set(
        element,
        [...subgroup].map((member) => this.product(element, member)),
      );
      for (const member of cosets.get(element)!) covered.add(member);
    }
    return cosets;
  }

  /**
   * Lists of elements such that averaging over each in turn averages over the group. They are the cosets
   * in a chain of subgroups, so a cubic group takes about 7 transformations in place of 95.
   */
  averagingSteps(): Element[][] {
    const steps: Element[][] = [];
    const generators: Element[] = [];
    for (let group = this.generate([]); group.size < this.byKey.size;) {
      let best: { element: Element; group: Set<Element> } | undefined;
      for (const element of this.cosets(this.elements, group).keys()) {
        if (group.has(element)) continue;
        const larger = this.generate([...generators, element]);
        if (larger.size < (best?.group.size ?? Infinity)) best = { element, group: larger };
        if (larger.size === 2 * group.size) break;
      }
      steps.push([...this.cosets(best!.group, group).keys()]);
      generators.push(best!.element);
      group = best!.group;
    }
    return steps;
  }

  private lookUp(key: string): Element {
    const element = this.byKey.get(key);
    if (element) return element;
    throw new InputError('the operations do not form a group', 'List them all, with the identity.');
  }
}
