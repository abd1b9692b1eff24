// The conductivities: their plot, their values at one level, and all that the command would print.
import { type Note, printable } from '@hall/core';
import { scanPlot } from '@hall/plot';
import {
  approximationsLine,
  conditionsLine,
  errorsOf,
  PAIRS,
  type Scan,
  type Series,
  TRIPLES,
} from '@hall/plot/series';
import { decimalsOf, footing, listedSeries, scanCsv, scanTable, withError } from '../../src/scan/table.js';
import type { Settings } from '../controls/settings.js';
import { reworded } from '../controls/wording.js';
import { find, make } from '../dom.js';
import { Card } from './card.js';

function valueRow({ of, component, value, bar }: Series, row: number): HTMLElement {
  const [below, above = ''] = component.split('_').reverse();
  const symbol = [of.symbol, make('sup', {}, above), make('sub', {}, below)];
  const variant = of.variant?.suffix ? [make('small', {}, ` ${of.variant.label}`)] : [];
  return make(
    'tr',
    {},
    make('th', { scope: 'row' }, `${of.title} `, ...symbol, ...variant),
    make('td', {}, withError(value[row], bar[row], decimalsOf(of)).replace('-', '−')),
    make('td', {}, of.data.unit),
  );
}

/** The row nearest to the model's Fermi level, or else the middle one. */
function usualRow({ axes: [{ values, marked }] }: Scan): number {
  if (marked === undefined) return values.length >> 1;
  const distances = values.map((level) => Math.abs(level - marked));
  return distances.indexOf(Math.min(...distances));
}

export class ScanView {
  readonly card: Card;
  private shown?: { readonly scan: Scan; readonly settings: Settings };
  private readonly level: HTMLInputElement;
  private readonly pickers: HTMLSelectElement[];

  constructor(
    private readonly root: HTMLElement,
    private readonly form: HTMLFormElement,
  ) {
    this.card = new Card(find(root, '.scan'));
    this.level = find(root, '.level input');
    this.level.oninput = () => this.showValues();
    this.pickers = [...root.querySelectorAll<HTMLSelectElement>('.components select')];
    [PAIRS, TRIPLES].forEach((names, at) => {
      this.pickers[at].append(
        ...names.filter((name) => name !== this.pickers[at][0].textContent).map((name) => new Option(name)),
      );
      this.pickers[at].onchange = () => this.showComponents();
    });
  }

  async show(scan: Scan, settings: Settings): Promise<void> {
    this.shown = { scan, settings };
    const { result, axes, shown } = scan;
    const isCharge = shown.map(({ key }) => key === 'charge');
    [true, false].forEach(
      (wanted, at) => (this.pickers[at].parentElement!.hidden = !isCharge.includes(wanted)),
    );
    this.level.max = String(axes[0].values.length - 1);
    this.level.valueAsNumber = usualRow(scan);
    this.level.hidden = axes[0].values.length === 1;
    const items = (level: Note['level']) =>
      result.notes
        .filter((note) => note.level === level)
        .map(({ message }) => make('li', {}, reworded(message, this.form, settings.input.files).text));
    const facts = [
      `${scan.legend} ± and the shaded bands estimate ${errorsOf(scan)}.`,
      `${result.conventions.sign}.`,
      ...footing(result),
    ];
    Object.assign(find(this.root, '.comparison'), { textContent: scan.comparison, hidden: !scan.comparison });
    find(this.root, '.warnings').replaceChildren(...items('warning'));
    find(this.root, '.notes').replaceChildren(...items('info'), ...facts.map((fact) => make('li', {}, fact)));
    await this.showComponents();
  }

  private get components(): string[] | undefined {
    const names = this.pickers
      .filter(({ value, parentElement }) => value && !parentElement!.hidden)
      .map(({ value }) => value);
    return names.length > 0 ? names : undefined;
  }

  private showValues(): void {
    const { scan } = this.shown!;
    const [{ values, marked }, row] = [scan.axes[0], this.level.valueAsNumber];
    const offset = marked === undefined ? undefined : Number((values[row] - marked).toFixed(6));
    const from =
      offset === undefined
        ? ''
        : offset === 0
          ? ', the model’s own'
          : `, ${Math.abs(offset)} eV ${offset > 0 ? 'above' : 'below'} the model’s`;
    const text = `${Number(values[row].toFixed(6))} eV${from}`.replace('-', '−');
    find(this.root, '.level span').textContent = this.level.ariaValueText = text;
    find(this.root, '.values').replaceChildren(
      ...listedSeries(scan, this.components).map((series) => valueRow(series, row)),
    );
  }

  private showComponents(): Promise<void> {
    const { components } = this;
    const { scan, settings } = this.shown!;
    const { model = 'Model', orbitals } = scan.result.settings;
    this.showValues();
    const line = settings.commandLine + (components ? ` --components ${components}` : '');
    // Firefox would break a line between a flag's hyphens and its name.
    find(this.root, '.command').replaceChildren(
      ...line.split(/( )(?=--)/).map((part) => (part === ' ' ? part : make('span', {}, part))),
    );
    find(this.root, '.table').textContent = scanTable(scan, components);
    return this.card.show(
      {
        caption: `${printable(model)}: ${orbitals} orbitals, ${scan.about!.split('\n')[0]}, ${conditionsLine(scan)}. ${approximationsLine(scan.result) ?? ''}`,
        description: 'The Hall conductivities against the Fermi level. The table below has the numbers.',
        figures: async (width) => [await scanPlot(scan, components, width)],
        fileName: `${model} conductivity`,
        document: scan.result,
        csv: () => scanCsv(scan),
        svg: () => scanPlot(scan, components),
      },
      settings.key,
      settings.input,
    );
  }
}
