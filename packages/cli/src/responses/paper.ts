// The published values of a metal beside hall's, where both are the same quantity.
import type { HallConductivity } from '@hall/kubo';
import type { PublishedValues } from '@hall/metals';
import { type Scan, seriesOf } from '@hall/plot/series';
import type { BundledModelName } from '@hall/wannier/node';
import { columns } from '../output/text.js';
import { withError } from '../scan/table.js';

const PAPER = { source: 'Go et al., arXiv:2309.13996, Table II', temperature: 300, broadening: 0.025 };

/** The rows of the bundled models, which are shown without `@hall/metals`. */
export const EXAMPLE_PAPERS: Record<BundledModelName, PublishedValues> = {
  Pt: { ...PAPER, spin: 2212, orbital: 144 },
  Cu: { ...PAPER, spin: 83, orbital: -778 },
  Fe: { ...PAPER, spin: 587, orbital: 2345 },
};

const COMPONENT = 'y_zx';

/** In eV. */
const SAME_LEVEL = 1e-6;

function hasSettingsOf(paper: PublishedValues, { settings }: HallConductivity): boolean {
  const { temperature, broadening, position, sheet } = settings;
  const { spinCurrent = 'anticommutator', orbitalCurrent = 'wannier' } = settings;
  return (
    temperature.value === paper.temperature &&
    broadening.value === paper.broadening &&
    position &&
    !sheet &&
    spinCurrent === 'anticommutator' &&
    orbitalCurrent === 'wannier'
  );
}

/** `level` is the Fermi level of the undoped metal. */
export function besidePaper(
  scan: Scan,
  result: HallConductivity,
  paper: PublishedValues,
  level: number,
): Scan {
  const row = result.fermi.findIndex((one) => Math.abs(one - level) < SAME_LEVEL);
  const compared = (['spin', 'orbital'] as const).filter((name) => result[name]);
  if (compared.length === 0) return scan;
  if (row < 0 || !hasSettingsOf(paper, result)) {
    const settings = `T = ${paper.temperature} K and Γ = ${paper.broadening} eV`;
    return {
      ...scan,
      comparison: `Published values are shown for ${settings} at the model's Fermi level, with the default currents and velocity.`,
    };
  }
  const lines = compared.map((name) => {
    const shown = scan.shown.find(({ key }) => key === name)!;
    const { value, bar } = seriesOf(shown).find(({ component }) => component === COMPONENT)!;
    return [shown.title, withError(value[row], bar[row], 0), String(paper[name])];
  });
  const { unit } = result[compared[0]]!;
  const published = {
    source: paper.source,
    component: COMPONENT,
    level: row,
    ...Object.fromEntries(compared.map((name) => [name, { unit, value: paper[name] }])),
  };
  return {
    ...scan,
    result: { ...scan.result, ...{ published } },
    comparison: `σ^${COMPONENT} in ${unit} at the Fermi level, beside ${paper.source}\n${columns([['', 'hall', 'published'], ...lines])}`,
  };
}
