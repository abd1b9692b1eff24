// A state as one JSON document. Arrays of numbers are little-endian bytes in base64.
import { InputError, type Source } from '@hall/core';
import { readLines } from '@hall/core/formats';
import { isVec3 } from '@hall/core/math';
import type { DftState } from '../types.js';

const SCHEMA = 'hall/dft-state/1';

/** The bytes of one line, a multiple of three and of eight. */
const PIECE = 24_000;

function toBase64(array: Int32Array | Float64Array): string[] {
  const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  return Array.from({ length: Math.ceil(bytes.length / PIECE) }, (_, i) =>
    btoa(String.fromCharCode(...bytes.subarray(i * PIECE, (i + 1) * PIECE))),
  );
}

function fromBase64(pieces: readonly string[]): ArrayBuffer {
  const text = pieces.map((piece) => atob(piece)).join('');
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes.buffer;
}

export function encodeDftState({
  lattice,
  atoms,
  lambda,
  startingMoments,
  waves,
  density,
}: DftState): string {
  const document = {
    schema: SCHEMA,
    lattice,
    atoms,
    lambda,
    startingMoments,
    waves: toBase64(waves),
    density: density.map(toBase64),
  };
  return `${JSON.stringify(document, undefined, 1)}\n`;
}

function isWhole({ lattice, atoms, lambda, startingMoments, waves, density }: DftState): boolean {
  return (
    lattice.length === 3 &&
    atoms.every(({ species }) => typeof species === 'string') &&
    [...lattice, ...lambda, ...startingMoments, ...atoms.map(({ position }) => position)].every(isVec3) &&
    [lambda, startingMoments].every(({ length }) => length === atoms.length) &&
    [1, 2, 4].includes(density.length) &&
    density.every(
      (field) =>
        3 * field.length === 2 * waves.length && field[0] !== undefined && field.every(Number.isFinite),
    )
  );
}

export async function parseDftState(source: Source): Promise<DftState> {
  const text = (await readLines(source)).map((line) => line.text).join('');
  let schema: unknown;
  try {
    const document = JSON.parse(text);
    const { lattice, atoms, lambda, startingMoments, waves, density } = document;
    schema = document.schema;
    const state = {
      lattice,
      atoms,
      lambda,
      startingMoments,
      waves: new Int32Array(fromBase64(waves)),
      density: density.map((field: string[]) => new Float64Array(fromBase64(field))),
    };
    if (schema === SCHEMA && isWhole(state)) return state;
  } catch {
    // Whatever is amiss, the remedy is the same.
  }
  const isLater = typeof schema === 'string' && schema !== SCHEMA && schema.startsWith('hall/dft-state/');
  throw new InputError(
    isLater ? 'this state was stored by a later version of hall' : 'this is not a whole state of hall dft',
    isLater ? 'Update hall.' : 'Name another file, or remove this one to start afresh.',
    { file: source.name },
  );
}
