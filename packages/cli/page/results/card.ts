// A box of results that knows the settings it was made for.
import { stampedSvg } from '@hall/plot';
import type { Input, ResultDocument } from '@hall/plot/series';
import { stampedCsv, withInput } from '../../src/output/record.js';
import { find, make } from '../dom.js';

export interface Content {
  /** Plain text. */
  readonly caption: string;
  /** What the figures show, for those who cannot see them. */
  readonly description: string;
  /** SVG documents, for a width in pixels. */
  figures(width: number): Promise<string[]>;
  readonly fileName: string;
  /** Of the result, with the settings that every download records. */
  readonly document: ResultDocument;
  csv?(): string;
  svg(): string | Promise<string>;
}

const TYPES: Record<string, string> = { json: 'application/json', csv: 'text/csv', svg: 'image/svg+xml' };

/** In pixels. Narrower figures are scaled down, and wider ones would look flat. */
const WIDTH = { least: 300, most: 720, step: 20 };

function download(name: string, text: string, type: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  make('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** By the ending of the file. A result without numbers to list has only its picture. */
function downloadsOf({ document, csv, svg }: Content, input: Input): Record<string, () => Promise<string>> {
  const recorded = withInput(document, input);
  return {
    ...(csv && {
      json: async () => `${JSON.stringify(recorded)}\n`,
      csv: async () => stampedCsv(csv(), recorded),
    }),
    svg: async () => stampedSvg(await svg(), recorded),
  };
}

export class Card {
  private content?: Content;
  private key?: string;
  private width = 0;
  private drawings = 0;
  private readonly figures: HTMLElement;

  constructor(readonly element: HTMLElement) {
    this.figures = find(element, '.figures');
    new ResizeObserver(() => this.fittingWidth() !== this.width && this.draw()).observe(this.figures);
  }

  async show(content: Content, key: string, input: Input): Promise<void> {
    if (key !== this.key) this.figures.replaceChildren();
    [this.content, this.key] = [content, key];
    this.element.hidden = false;
    find(this.element, '.caption').textContent = content.caption;
    const stem = content.fileName
      .replace(/[^\p{L}\p{N}]+/gu, '-')
      .replace(/^-/, '')
      .slice(-80);
    const buttons = Object.entries(downloadsOf(content, input)).map(([ending, text]) => {
      const label = ending.toUpperCase();
      const onclick = async () => download(`${stem}.${ending}`, await text(), TYPES[ending]);
      return make('button', { type: 'button', ariaLabel: `Download ${label}`, onclick }, `↓ ${label}`);
    });
    find(this.element, '.downloads').replaceChildren(...buttons);
    await this.draw();
  }

  /** Says so if the content was made for other settings than those of `key`, or if there is no telling. */
  compare(key?: string): void {
    find(this.element, '.stale').hidden = key === this.key;
  }

  /** A hidden card keeps its last width. */
  private fittingWidth(): number {
    const room = this.figures.clientWidth || this.width;
    return Math.max(WIDTH.least, Math.min(room - (room % WIDTH.step), WIDTH.most));
  }

  /** As images, in which nothing can run. Only the latest drawing is shown. */
  private async draw(): Promise<void> {
    const { content } = this;
    if (!content) return;
    const drawing = ++this.drawings;
    const image = (svg: string) =>
      make('img', { alt: content.description, src: `data:${TYPES.svg},${encodeURIComponent(svg)}` });
    const shown = await content.figures((this.width = this.fittingWidth())).then(
      (figures) => figures.map(image),
      (error) => [make('p', { className: 'warning' }, `The figure could not be drawn. ${error}`)],
    );
    if (drawing === this.drawings) this.figures.replaceChildren(...shown);
  }
}
