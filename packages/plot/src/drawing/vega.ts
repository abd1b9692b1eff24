import type { TopLevelSpec } from 'vega-lite';

/** One set of axes with several marks, and how a field of the data maps to an axis. */
export type Panel = Omit<Extract<TopLevelSpec, { layer: unknown }>, 'config'>;
export type Axis = {
  field: string;
  type: 'quantitative';
  title?: string | string[];
  axis?: null | { tickCount: number };
  scale: { domain: number[]; nice: boolean };
};

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];

/** Red, green and blue of `rrggbb` or `#rrggbb`, from 0 to 255. */
export const channelsOf = (hex: string): number[] => hex.match(/\w\w/g)!.map((pair) => parseInt(pair, 16));

const STYLE: TopLevelSpec['config'] = {
  font: 'Helvetica, Arial, sans-serif',
  aria: false,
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
  legend: {
    labelFontSize: 14,
    titleFontWeight: 'normal',
    titleFontSize: 12,
    labelLimit: 400,
    symbolType: 'stroke',
    symbolSize: 400,
  },
  title: { fontSize: 14, subtitleFontSize: 12, anchor: 'middle', limit: 900 },
};

/** Private characters that open a subscript or a superscript, and close either. `printable` removes them. */
const [BELOW, ABOVE, CLOSE] = ['\uE000', '\uE001', '\uE002'];

/** Indices to append to a symbol in any text of a plot. */
export function scripts(below: string, above?: string): string {
  return (above ? ABOVE + above + CLOSE : '') + (below ? BELOW + below + CLOSE : '');
}

/** Shifts by `dy`, since not every viewer knows `baseline-shift`. A subscript steps back under a superscript. */
function setScripts(svg: string): string {
  const script = new RegExp(
    `(?:${ABOVE}([^${CLOSE}]*)${CLOSE})?${BELOW}([^${CLOSE}]*)${CLOSE}([^<${ABOVE}${BELOW}]*)`,
    'g',
  );
  return svg.replace(script, (_, above: string | undefined, below: string, rest: string) => {
    const small = (shift: string, text: string) => `<tspan font-size="75%" ${shift}>${text}</tspan>`;
    const indices = above
      ? small('dy="-5"', above) + small('dx="-4.5" dy="8"', below)
      : small('dy="3"', below);
    return `${indices}<tspan dx="${rest.startsWith(' ') ? 4 : 0}" dy="-3">${rest.trimStart()}</tspan>`;
  });
}

/** Vega escapes all text. It takes a while to load, so that waits until a plot is wanted. */
export async function renderSvg(spec: TopLevelSpec): Promise<string> {
  const [vega, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const view = new vega.View(vega.parse(compile({ ...spec, config: STYLE }).spec), { renderer: 'none' });
  return `${setScripts(await view.toSVG())}\n`;
}
