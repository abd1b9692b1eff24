// The error bars of a plot, which the command and the page share.
import { tensorsPlot } from '@hall/plot';
import { expect, test } from 'vitest';

/** Each row holds the three components of a vector. */
const plotOf = (value, error, width) =>
  tensorsPlot(
    {
      axes: [{ key: 'fermi', title: 'Fermi level', unit: 'eV', values: value.map((_, row) => row) }],
      shown: [{ key: 'v', title: 'V', symbol: 'v', data: { unit: 'S/cm', value, error } }],
    },
    { title: 'bars', conditions: '' },
    undefined,
    width,
  );

const marksOf = (svg, kind) =>
  [...svg.matchAll(new RegExp(`<g class="mark-${kind} role-mark[^>]*>(.*?)</g>`, 'gs'))].map(
    ([, marks]) => marks,
  );

test.for([
  [undefined, 220],
  [320, 170],
])('at a width of %s, one level shows each bar from end to end', async ([width, height]) => {
  const errors = [300, 40, 500];
  const svg = await plotOf([[10, -25, 0]], [errors], width);
  const bars = [...marksOf(svg, 'rule')[0].matchAll(/translate\([^,]+,([^)]+)\)" x2="0" y2="([^"]+)"/g)].map(
    ([, start, length]) => [Number(start) + Number(length), Number(start)],
  );
  expect(bars.flat().filter((y) => y < 0 || y > height)).toEqual([]);
  const perUnit = (bars[0][1] - bars[0][0]) / errors[0];
  expect(bars.map(([top, bottom]) => (bottom - top) / perUnit)).toEqual(
    errors.map((error) => expect.closeTo(error, 3)),
  );
});

test('a few levels show their whole band', async () => {
  const svg = await plotOf(
    [
      [1, 0, 0],
      [2, 0, 0],
      [1, 0, 0],
    ],
    [
      [50, 0, 0],
      [90, 0, 0],
      [70, 0, 0],
    ],
  );
  const [, outline] = / d="([^"]+)"/.exec(marksOf(svg, 'area')[0]);
  const heights = [...outline.matchAll(/,([-\d.e]+)/g)].map(([, y]) => Number(y));
  expect(heights.length).toBe(6);
  expect(heights.filter((y) => y < 0 || y > 220)).toEqual([]);
});
