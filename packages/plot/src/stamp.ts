// Puts the settings of a document into its SVG.
import { printable } from '@hall/core';
import { element, escaped, label } from './drawing/figure.js';
import { decidingSettings, type ResultDocument } from './series/settings.js';

/** In pixels: the size of the letters, their mean width, the height of a line and the margin. */
const CAPTION = { size: 10, letter: 5.4, line: 13, margin: 12 };

/** Lines break between the pieces, and within a piece only if it is too long for one. */
function wrapped(pieces: readonly string[], length: number): string[] {
  const parts = pieces.flatMap((piece) =>
    piece.match(new RegExp(`.{1,${length}}(?= |$)|.{${length}}`, 'gu'))!,
  );
  const lines: string[] = [];
  for (const part of parts) {
    if (lines.length > 0 && lines.at(-1)!.length + part.length < length) lines.push(`${lines.pop()} ${part}`);
    else lines.push(part);
  }
  return lines;
}

/** JSON that stays the same as the text of an XML element. */
const xmlJson = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[&<>\p{Cc}\p{Bidi_Control}\uFFFE\uFFFF]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

/** Adds a caption of the deciding settings and the warnings' codes, and all settings and notes as metadata. */
export function stampedSvg(svg: string, document: ResultDocument): string {
  const [root] = /^<svg[^>]*>/.exec(svg)!;
  const [width, top] = ['width', 'height'].map((name) =>
    Number(new RegExp(` ${name}="([^"]*)"`).exec(root)![1]),
  );
  const { schema, settings, convergence, notes } = document;
  const warnings = notes.filter(({ level }) => level === 'warning').map(({ code }) => `warning=${code}`);
  const lines = wrapped(
    [...decidingSettings(document), ...warnings].map((entry) => `${printable(entry)};`),
    Math.floor((width - 2 * CAPTION.margin) / CAPTION.letter),
  );
  const height = top + lines.length * CAPTION.line + CAPTION.margin;
  const caption = lines.map((line, at) =>
    label(CAPTION.margin, top + (at + 1) * CAPTION.line, escaped(line), 'start', CAPTION.size),
  );
  return [
    root
      .replace(/ height="[^"]*"/, ` height="${height}"`)
      .replace(/( viewBox="\S+ \S+ \S+) [^"]*/, `$1 ${height}`),
    element('metadata', {}, xmlJson({ schema, settings, convergence, notes })),
    element('rect', { width, height, fill: 'white' }),
    svg.slice(root.length, svg.lastIndexOf('</svg>')),
    element(
      'g',
      { id: 'settings', fill: '#555', 'font-family': 'Helvetica, Arial, sans-serif' },
      caption.join('\n'),
    ),
    '</svg>\n',
  ].join('');
}
