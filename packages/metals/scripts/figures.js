// Figs. 2 and 3 of Go et al. (arXiv:2309.13996), with hall's values.
import { METALS } from '@hall/metals';
import { COLOURS, renderSvg, scripts } from '@hall/plot';

const GROUPS = ['IV', 'V', 'VI', 'VII', 'VIII', 'IX', 'X', 'XI'];
const SERIES = ['3d', '4d', '5d', '3d, magnetic'];
const ELEMENTS = [...new Set(METALS.map(({ element }) => element))];

const titleOf = (response) => [
  `${response === 'spin' ? 'Spin' : 'Orbital'} Hall σ${scripts('zx', 'y')}`,
  '(ħ/e) S/cm',
];

const Y_SCALE = { nice: false, padding: 10 };

const ZERO = {
  data: { values: [{}] },
  mark: { type: 'rule', color: '#999' },
  encoding: { y: { datum: 0, type: 'quantitative' } },
};

/** Coordinates to a tenth of a pixel halve the file. */
const rounded = (svg) => svg.replace(/(\d\.\d)\d+/g, '$1');

function placeOf({ element, order }) {
  const index = ELEMENTS.indexOf(element);
  return {
    group: GROUPS[index % GROUPS.length],
    series: SERIES[order === 'nonmagnetic' ? Math.floor(index / GROUPS.length) : 3],
  };
}

export function trends(rows) {
  const x = {
    field: 'group',
    type: 'ordinal',
    title: 'Group',
    scale: { domain: GROUPS },
    axis: { labelAngle: 0 },
  };
  const xOffset = { field: 'series', scale: { domain: SERIES, padding: 2 } };
  const color = {
    field: 'series',
    title: null,
    scale: { domain: SERIES },
    legend: { orient: 'bottom', symbolType: 'circle', symbolSize: 80, symbolOpacity: 1 },
  };
  const panel = (response) => {
    const y = { field: 'value', type: 'quantitative', scale: Y_SCALE, title: titleOf(response) };
    const paper = { values: METALS.map((metal) => ({ ...placeOf(metal), value: metal.paper[response] })) };
    const own = rows.map(({ metal, [response]: { value, error, modelError } }) => ({
      ...placeOf(metal),
      ...{ value, low: value - error - modelError, high: value + error + modelError },
    }));
    const layer = (data, mark, more) => ({ data, mark, encoding: { x, xOffset, y, color, ...more } });
    return {
      ...{ width: 330, height: 280 },
      layer: [
        ZERO,
        layer(paper, { type: 'line', strokeWidth: 1, opacity: 0.4 }),
        layer(paper, { type: 'point', size: 90, strokeWidth: 1.2, opacity: 1 }),
        layer({ values: own }, 'rule', { y: { ...y, field: 'low' }, y2: { field: 'high' } }),
        layer({ values: own }, { type: 'circle', size: 30, opacity: 1 }),
      ],
    };
  };
  const title = 'Dots with error bars are from hall, and rings are from the paper';
  return renderSvg({ title, hconcat: ['spin', 'orbital'].map(panel) }).then(rounded);
}

/** Each response of a metal is a pair of curves, with and without the anomalous position. */
export function fermiCurves(metals) {
  const names = ['with the anomalous position', 'without it'];
  const legend = { field: 'name', title: null, legend: { orient: 'bottom' } };
  const panel = (response, { metal, levels, [response]: pair }, column) => {
    const x = {
      ...{ field: 'level', type: 'quantitative', scale: { nice: false } },
      title: response === 'orbital' ? 'Shift of the Fermi level (eV)' : null,
    };
    const y = {
      field: 'value',
      type: 'quantitative',
      scale: Y_SCALE,
      title: column === 0 ? titleOf(response) : null,
    };
    const values = pair.flatMap((curve, at) =>
      curve.map((value, row) => ({ level: levels[row], value, name: names[at] })),
    );
    return {
      ...{ width: 200, height: 160, ...(response === 'spin' && { title: metal.label }) },
      layer: [
        ZERO,
        {
          data: { values },
          mark: { type: 'line', strokeWidth: 1.6 },
          encoding: {
            ...{ x, y, color: { ...legend, scale: { domain: names, range: COLOURS } } },
            strokeDash: {
              ...legend,
              scale: {
                domain: names,
                range: [
                  [1, 0],
                  [5, 3],
                ],
              },
            },
          },
        },
        {
          data: { values: [{ level: 0, value: metal.paper[response] }] },
          mark: { type: 'point', size: 70, color: 'black', strokeWidth: 1.2, opacity: 1 },
          encoding: { x, y },
        },
      ],
    };
  };
  const concat = ['spin', 'orbital'].flatMap((response) =>
    metals.map((one, column) => panel(response, one, column)),
  );
  return renderSvg({ concat, columns: metals.length }).then(rounded);
}
