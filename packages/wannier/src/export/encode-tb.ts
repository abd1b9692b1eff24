import { type BlochModel, info, type Note, type Source } from '@hall/core';
import { SUFFIXES } from '../files/kinds.js';
import { allCells, tbText, vectorText } from './matrix-text.js';
import { channelOf, winText } from './win-text.js';

const CHUNK_LENGTH = 1 << 20;

const PRODUCTS_NOTE = info(
  'spin-products-dropped',
  "_tb.dat cannot hold the products of S with H and r, which Qiao's spin current needs. A .hall file can.",
  ['spin'],
);

const CURRENT_NOTE = info(
  'complete-current-dropped',
  '_tb.dat cannot hold the matrices of the complete orbital current. A .hall file can.',
  ['orbital'],
);

const ORIGINAL_NOTE = info(
  'unsymmetrized-dropped',
  '_tb.dat holds the symmetrised model alone. A .hall file also keeps the original, which gives its modelError.',
);

export interface EncodedFiles {
  /** `_tb.dat` comes last. Each makes its text while it is streamed, and `parseModel` takes them as they are. */
  readonly files: readonly Source[];
  /** What the files cannot hold. */
  readonly notes: readonly Note[];
}

function textSource(name: string, pieces: () => Iterable<string>): Source {
  return {
    name,
    async *stream() {
      const encoder = new TextEncoder();
      let text = '';
      for (const piece of pieces()) {
        if ((text += piece).length < CHUNK_LENGTH) continue;
        yield encoder.encode(text);
        text = '';
      }
      yield encoder.encode(text);
    },
  };
}

/** A model as `seed_tb.dat`, with the files that hall needs beside it to read the model back. */
export function encodeTb(model: BlochModel, seed: string): EncodedFiles {
  const { hamiltonian, position, orbital } = model;
  const spin = channelOf(model) ? undefined : model.spin;
  const companions = [
    { vector: spin?.components, suffix: SUFFIXES.spin, title: 'S/hbar' },
    { vector: orbital?.components, suffix: SUFFIXES.orbital, title: 'L/hbar' },
    { vector: model.positionError, suffix: SUFFIXES.positionError, title: 'The error of r' },
  ];
  const cells = allCells([
    hamiltonian,
    ...(position ?? []),
    ...companions.flatMap(({ vector }) => vector ?? []),
  ]);
  return {
    files: [
      ...companions.flatMap(({ vector, suffix, title }) =>
        vector ? [textSource(seed + suffix, () => vectorText(vector, cells, title))] : [],
      ),
      textSource(seed + SUFFIXES.win, () => [winText(model)]),
      textSource(seed + SUFFIXES.tb, () => tbText(model, cells)),
    ],
    notes: [
      ...(model.spinProducts ? [PRODUCTS_NOTE] : []),
      ...(model.completeCurrent ? [CURRENT_NOTE] : []),
      ...(model.unsymmetrized ? [ORIGINAL_NOTE] : []),
    ],
  };
}
