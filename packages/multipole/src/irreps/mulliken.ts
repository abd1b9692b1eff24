// Mulliken's label of a real irrep, from its characters. The main axis is z, or y in a monoclinic crystal.
import { isCubic, type Element } from './elements.js';

type Test = (element: Element) => boolean;

const along =
  (axis: number): Test =>
  (element) =>
    element.fold === 2 && Math.abs(element.axis[axis]) > 0.999;
const proper =
  (test: Test): Test =>
  (element) =>
    element.isProper && test(element);
const ofFold =
  (fold: number): Test =>
  (element) =>
    element.fold === fold;
const isAcross: Test = ({ fold, axis }) => fold === 2 && Math.abs(axis[2]) < 0.01;

export function mullikenLabel(
  elements: readonly Element[],
  characters: readonly number[],
  dimension: number,
): string {
  /** The answer for the first of these kinds of element that the group has. */
  function choose(even: string, odd: string, ...tests: Test[]): string {
    const index = tests.map((test) => elements.findIndex(test)).find((at) => at >= 0);
    return index === undefined ? '' : characters[index] > 0 ? even : odd;
  }
  const has = (test: Test) => elements.some(test);
  const isInversion: Test = ({ fold, isProper }) => fold === 1 && !isProper;

  function letterAndIndex(): string {
    if (isCubic(elements))
      return dimension === 2 ? 'E' : 'A T'[dimension - 1] + choose('1', '2', proper(ofFold(4)), ofFold(4));
    if (dimension === 2) return `E${choose('1', '2', proper(ofFold(6)))}`;
    const main = [proper(ofFold(6)), proper(ofFold(4)), ofFold(4), proper(ofFold(3))];
    if (!main.some(has) && elements.filter(proper(ofFold(2))).length === 3) {
      const even = [2, 1, 0].map((axis) => choose('+', '', proper(along(axis))));
      return even.every(Boolean) ? 'A' : `B${even.indexOf('+') + 1}`;
    }
    const letter = choose('A', 'B', ...main, proper(ofFold(2))) || 'A';
    const hasSecondaryAxes = elements
      .filter(ofFold(2))
      .some(
        (element) => isAcross(element) && has((other) => other.fold > 1 && Math.abs(other.axis[2]) > 0.999),
      );
    // The mirror that holds x and z has the normal y.
    return (
      letter +
      (hasSecondaryAxes ? choose('1', '2', proper(along(0)), proper(isAcross), along(1), isAcross) : '')
    );
  }

  const isMirrorOnly = elements.length === 2;
  const isHorizontal: Test = (element) =>
    !element.isProper && element.fold === 2 && (isMirrorOnly || (has(ofFold(6)) && along(2)(element)));
  return letterAndIndex() + (choose('g', 'u', isInversion) || choose("'", "''", isHorizontal));
}
