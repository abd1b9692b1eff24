import type { TopLevelSpec } from 'vega-lite';

/** One set of axes with several marks, and how a field of the data maps to an axis. */
export type Panel = Omit<Extract<TopLevelSpec, { layer: unknown }>, 'config'>;
export type Axis = {
  field: string;
  type: 'quantitative';
  title?: string;
  axis?: null;
  scale: { domain: number[]; nice: boolean };
};

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];

const STYLE: TopLevelSpec['config'] = {
  font: 'Helvetica, Arial, sans-serif',
  background: 'white',
  padding: 12,
  view: { stroke: 'black' },
  range: { category: COLOURS },
  axis: {
    grid: false,
    labelFontSize: 12,
    titleFontSize: 13,
    titleFontWeight: 'normal',
    domainColor: 'black',
    tickColor: 'black',
  },
  legend: { labelFontSize: 12, labelLimit: 240, symbolType: 'stroke', symbolSize: 400 },
  title: { fontSize: 14, subtitleFontSize: 12, anchor: 'middle', limit: 600 },
};

/** Vega escapes all text. It takes a while to load, so that waits until a plot is wanted. */
export async function renderSvg(spec: TopLevelSpec): Promise<string> {
  const [vega, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const view = new vega.View(vega.parse(compile({ ...spec, config: STYLE }).spec), { renderer: 'none' });
  return `${await view.toSVG()}\n`;
}
