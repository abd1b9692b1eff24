import type { HallConductivity, ResponseName } from '@hall/kubo';
import { renderSvg, type Axis, type Panel } from '../output/svg.js';
import { printable } from '../output/text.js';
import { chosenSeries, TITLES, type Series } from './components.js';
import { conditions } from './table.js';

const symbol = (component: string) =>
  `σ ${component.includes('_') ? `${component.slice(2)}, polarised along ${component[0]}` : component}`;
const VARIANTS = ['with anomalous position', 'without'];

/** Below this a response is rounding noise, which a plot should not blow up. */
const visible = (unit: string) => (unit.endsWith('S/cm') ? 0.05 : 1e-5);

function panel(
  result: HallConductivity,
  response: ResponseName,
  series: Series[],
  fermiEnergy?: number,
): Panel {
  const { fermi } = result;
  const { unit } = series[0];
  const values = series.flatMap(({ component, comparison, value, error }) =>
    fermi.map((energy, level) => ({
      energy,
      value: value[level],
      low: value[level] - error[level],
      high: value[level] + error[level],
      component: symbol(component),
      variant: VARIANTS[+comparison],
    })),
  );
  const [lowest, highest] = [Math.min(...fermi), Math.max(...fermi)];
  const margin = lowest === highest ? 0.5 : 0;
  const x: Axis = {
    field: 'energy',
    type: 'quantitative',
    title: 'Fermi level (eV)',
    scale: { domain: [lowest - margin, highest + margin], nice: false },
  };
  const domain = values.reduce(
    ([least, most], { low, high }) => [Math.min(least, low), Math.max(most, high)],
    [-visible(unit), visible(unit)],
  );
  const y: Axis = {
    field: 'value',
    type: 'quantitative',
    title: `${TITLES[response]}, ${unit}`,
    scale: { domain, nice: true },
  };
  const color = { field: 'component', type: 'nominal', title: null, legend: { symbolOpacity: 1 } } as const;
  const strokeDash = {
    field: 'variant',
    type: 'nominal' as const,
    title: null,
    scale: {
      domain: VARIANTS,
      range: [
        [1, 0],
        [6, 3],
      ],
    },
  };
  const marks =
    fermiEnergy !== undefined && lowest <= fermiEnergy && fermiEnergy <= highest
      ? [{ energy: fermiEnergy }]
      : [];
  const band = { x, y: { ...y, field: 'low' }, y2: { field: 'high' }, color, detail: { field: 'variant' } };
  return {
    width: 440,
    height: 200,
    data: { values },
    layer: [
      { mark: fermi.length > 1 ? { type: 'area', opacity: 0.2 } : 'rule', encoding: band },
      {
        data: { values: [{}] },
        mark: { type: 'rule', color: '#999' },
        encoding: { y: { datum: 0, type: 'quantitative' } },
      },
      { data: { values: marks }, mark: { type: 'rule', color: '#999', strokeDash: [2, 3] }, encoding: { x } },
      {
        mark: { type: 'line', strokeWidth: 1.6, point: fermi.length < 20 },
        encoding: { x, y, color, ...(result.withoutPosition && { strokeDash }) },
      },
    ],
  };
}

/** One panel for each response that does not vanish, with the error as a band and the model's Fermi level as a dotted line. */
export function conductivityPlot(
  result: HallConductivity,
  components?: readonly string[],
  fermiEnergy?: number,
): Promise<string> {
  const series = chosenSeries(result, components);
  const { responses } = result.settings;
  const ofResponse = (name: ResponseName) => series.filter(({ response }) => response === name);
  const nonzero = responses.filter((name) =>
    ofResponse(name).some(({ value, unit }) => value.some((x) => Math.abs(x) > visible(unit))),
  );
  const panels = (nonzero.length > 0 ? nonzero : responses).map((name) =>
    panel(result, name, ofResponse(name), fermiEnergy),
  );
  return renderSvg({
    title: { text: printable(result.settings.model ?? ''), subtitle: conditions(result) },
    vconcat: panels,
    resolve: { scale: { color: 'independent', strokeDash: 'independent' } },
  });
}
