import type { BlochModel, Note, Source } from '@hall/core';
import { info } from '@hall/core/internal';
import { SUFFIXES } from '../files/kinds.js';
import { allCells, tbText, vectorText } from './matrix-text.js';
import { channelOf, winText } from './win-text.js';

const CHUNK_LENGTH = 1 << 20;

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
  const cells = allCells(
    [hamiltonian, position ?? [], spin?.components ?? [], orbital?.components ?? []].flat(),
  );
  const moments = [
    { moment: spin, suffix: SUFFIXES.spin, title: 'S/hbar' },
    { moment: orbital, suffix: SUFFIXES.orbital, title: 'L/hbar' },
  ];
  const message =
    "_tb.dat cannot hold the products of S with H and r, which Qiao's spin current needs. A .hall file can.";
  return {
    files: [
      ...moments.flatMap(({ moment, suffix, title }) =>
        moment ? [textSource(seed + suffix, () => vectorText(moment.components, cells, title))] : [],
      ),
      textSource(seed + SUFFIXES.win, () => [winText(model)]),
      textSource(seed + SUFFIXES.tb, () => tbText(model, cells)),
    ],
    notes: model.spinProducts ? [info('spin-products-dropped', message, ['spin'])] : [],
  };
}
