import {
  type AngularMomentum,
  type BlochModel,
  InputError,
  MAX_ORBITALS,
  type Source,
  type SpinProducts,
  streamBytes,
  type VectorOperator,
  vectorOperator,
  withoutUndefined,
} from '@hall/core';
import { checkLattice, isVec3 } from '@hall/core/math';
import { checkMemory, type ReadLimits } from '../memory.js';
import { ByteReader, ByteWriter } from './bytes.js';
import {
  type Header,
  isSpread,
  LENGTH_OFFSET,
  MAGIC,
  PREAMBLE_BYTES,
  type StoredMoment,
  type StoredOperator,
  VERSION,
  VERSION_OFFSET,
} from './format.js';
import { withCurrentNotes } from './old-notes.js';
import { withCartesianSpin } from './old-spin.js';
import { readOperator } from './operator-codec.js';
import { fromWedge } from './wedge.js';

/** An element's index and its two doubles. */
const BYTES_PER_TERM = 20;

const NOT_A_MODEL = 'its header is not that of a model';

const damaged = (file: string, detail: string): InputError =>
  new InputError(
    `the model file is damaged (${detail})`,
    'Copy it again, in binary mode, or write it again.',
    { file },
  );

/** Checks the preamble, and gives the length of the content. */
function contentLength(bytes: Uint8Array, file: string): number {
  if (!MAGIC.every((byte, i) => bytes[i] === byte)) {
    const problem =
      bytes.length === 0 ? 'the file is empty' : 'the file does not begin as a hall model file does';
    throw new InputError(problem, 'Check the name, and that the file was copied in binary mode.', { file });
  }
  if (bytes.length < PREAMBLE_BYTES) throw damaged(file, 'it is cut short');
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const version = view.getUint32(VERSION_OFFSET, true);
  if (version > VERSION) {
    throw new InputError(
      `the file has format version ${version}, and this hall reads up to ${VERSION}`,
      'Update hall.',
      { file },
    );
  }
  if (version < 1) throw damaged(file, 'it has no version');
  return Number(view.getBigUint64(LENGTH_OFFSET, true));
}

async function collect(source: Source, maxLength: number, limits: ReadLimits): Promise<Uint8Array> {
  const writer = new ByteWriter();
  let length = 0;
  for await (const chunk of streamBytes(source)) {
    limits.signal?.throwIfAborted();
    if ((length += chunk.length) > maxLength) throw damaged(source.name, 'it is longer than it claims');
    checkMemory(length, 'the file', limits, { file: source.name });
    writer.raw(chunk);
  }
  return writer.finish();
}

function checkHeader(header: Header, file: string): void {
  const { centres, dimensions, spinDegeneracy, notes, basis, exact = false } = header;
  const energies = [
    header.fermiEnergy,
    header.frozenMaximum,
    header.opticalMaximum,
    header.bandError,
    header.completeCurrent?.highestLevel,
  ];
  checkLattice(header.lattice, { file });
  const sound =
    centres.length >= 1 &&
    centres.length <= MAX_ORBITALS &&
    centres.every(isVec3) &&
    [2, 3].includes(dimensions) &&
    [1, 2].includes(spinDegeneracy) &&
    energies.every((energy = 0) => Number.isFinite(energy)) &&
    (!header.hallSpread || isSpread(header.hallSpread)) &&
    typeof exact === 'boolean' &&
    Array.isArray(notes) &&
    (basis ?? centres).length === centres.length;
  if (!sound) throw damaged(file, NOT_A_MODEL);
}

function termCount(header: Header): number {
  const { hamiltonian, position, spin, orbital, spinProducts, positionError, unsymmetrized } = header;
  return [
    [hamiltonian],
    position,
    spin?.components,
    orbital?.components,
    spinProducts,
    positionError,
    header.completeCurrent?.current,
    header.completeCurrent?.remainder,
  ]
    .flatMap((stored) => stored ?? [])
    .reduce(
      (sum, stored) => sum + stored.terms * (stored.resolution === undefined ? 1 : 2),
      unsymmetrized ? termCount(unsymmetrized) : 0,
    );
}

function withOperators(header: Header, reader: ByteReader, file: string): BlochModel {
  checkHeader(header, file);
  const { hamiltonian, position, spin, orbital, spinProducts, positionError, unsymmetrized } = header;
  const [size, complete] = [header.centres.length, header.completeCurrent];
  const readList = (stored: readonly StoredOperator[], length: number) =>
    Array.from({ length }, (_, at) => readOperator(reader, size, stored[at]));
  const readVector = (stored: readonly StoredOperator[]): VectorOperator =>
    vectorOperator((axis) => readOperator(reader, size, stored[axis]));
  const readMoment = ({ source, components }: StoredMoment): AngularMomentum => ({
    source,
    components: readVector(components),
  });
  const readProducts = (stored: readonly StoredOperator[]): SpinProducts => {
    let next = 0;
    const vector = () => vectorOperator(() => readOperator(reader, size, stored[next++], false));
    return {
      hamiltonian: vector(),
      position: [vector(), vector(), vector()],
      hamiltonianPosition: [vector(), vector(), vector()],
    };
  };
  return withoutUndefined({
    ...header,
    hamiltonian: readOperator(reader, size, hamiltonian),
    position: position && readVector(position),
    spin: spin && readMoment(spin),
    orbital: orbital && readMoment(orbital),
    spinProducts: spinProducts && readProducts(spinProducts),
    positionError: positionError && readVector(positionError),
    completeCurrent: complete && {
      ...complete,
      current: readList(complete.current, 9),
      remainder: readList(complete.remainder, 27),
    },
    unsymmetrized: unsymmetrized && withOperators(unsymmetrized, reader, file),
  });
}

async function parseContent(content: Uint8Array, file: string, limits: ReadLimits): Promise<BlochModel> {
  const reader = new ByteReader(content);
  const json = new TextDecoder().decode(reader.raw(reader.unsigned()));
  const { operations, ...header } = JSON.parse(json) as Header;
  const terms = termCount(header) * (operations?.length ?? 1);
  checkMemory(content.length + BYTES_PER_TERM * terms, `${terms} matrix elements`, limits, { file });
  const stored = withOperators(header, reader, file);
  if (reader.remaining > 0) throw damaged(file, 'data follow the last operator');
  const model = operations
    ? await fromWedge(stored, operations).catch(() => {
        throw damaged(file, 'its operations do not fit the model');
      })
    : stored;
  return withCartesianSpin(withCurrentNotes(model, file));
}

export async function readModelFile(source: Source, limits: ReadLimits): Promise<BlochModel> {
  const file = source.name;
  const bytes = await collect(source, Infinity, limits);
  const length = contentLength(bytes, file);
  checkMemory(length, 'the model', limits, { file });
  const packed = bytes.subarray(PREAMBLE_BYTES);
  if (packed[0] !== 0x1f || packed[1] !== 0x8b) throw damaged(file, 'its content is not compressed');
  const content = await collect({ name: file, bytes: packed }, length, limits);
  if (content.length < length) throw damaged(file, 'it is shorter than it claims');
  try {
    return await parseContent(content, file, limits);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw damaged(file, error instanceof RangeError ? error.message : NOT_A_MODEL);
  }
}

/** The model in the bytes of a `.hall` file. */
export function decodeModel(bytes: Uint8Array, limits: ReadLimits = {}): Promise<BlochModel> {
  return readModelFile({ name: 'model file', bytes }, limits);
}
