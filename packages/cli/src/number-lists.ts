// The values of flags that name bands, atoms or candidates, as in 1-4,7. All count from 1.
import { InvalidArgumentError } from 'commander';

const HIGHEST = 100_000;

const REMEDIES = {
  bands: 'Number the bands from 1, as in 5 or 1-4,7.',
  atoms: 'Number the atoms from 1, as in 2 or 1-4,7.',
  candidates: 'Number the candidates from 1, as in 5 or 1-4,7.',
};

function ranges(text: string, remedy: string): [first: number, last: number][] {
  return text.split(',').map((part) => {
    const [, first, last = first] = /^\s*(\d+)(?:\s*[-–:]\s*(\d+))?\s*$/.exec(part) ?? [];
    if (!(+first >= 1 && +first <= +last && +last <= HIGHEST)) throw new InvalidArgumentError(remedy);
    return [+first, +last];
  });
}

const numbers = (text: string, remedy: string): number[] =>
  ranges(text, remedy).flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, i) => first + i),
  );

export const bandRanges = (text: string): [first: number, last: number][] => ranges(text, REMEDIES.bands);

export const bandList = (text: string): number[] | 'all' =>
  text === 'all' ? text : numbers(text, REMEDIES.bands);

export const candidateList = (text: string): number[] | 'all' =>
  text === 'all' ? text : numbers(text, REMEDIES.candidates);

/** The library counts atoms from 0. */
export const atomList = (text: string): number[] => numbers(text, REMEDIES.atoms).map((number) => number - 1);
