import { type AngularMomentum, type BlochModel, info, InputError, type RealSpaceOperator } from '@hall/core';
import type { SpaceOperation } from '@hall/symmetry/point-groups';
import { ByteWriter } from './bytes.js';
import {
  type Header,
  LENGTH_OFFSET,
  MAGIC,
  PREAMBLE_BYTES,
  type StoredMoment,
  VERSION_OFFSET,
  VERSION,
} from './format.js';
import { writeOperator } from './operator-codec.js';
import { toWedge } from './wedge.js';

/** In eV: the rms shift of the bands that rounding may cause. */
const MAX_BAND_SHIFT = 1e-3;

export interface EncodeOptions {
  /**
   * Rounds the Hamiltonian (eV), the position (Å), supplied S and L (ħ) and the spin products to multiples of this, which
   * makes the file several times smaller. Without it nothing is lost.
   */
  readonly resolution?: number;
  /**
   * A group that the model has exactly, as `symmetrizeModel` reports it. Only the elements that it leaves independent
   * are then stored, and the model keeps its symmetry at any resolution.
   */
  readonly operations?: readonly SpaceOperation[];
}

/** The rms shift of the bands over the zone is at most ‖δH‖/√size, by the Hoffman-Wielandt inequality. */
function checkResolution({ size, values }: RealSpaceOperator, resolution: number): void {
  if (!(resolution > 0 && resolution < Infinity)) {
    throw new InputError(`the resolution is ${resolution}`, 'Give a positive step such as 1e-8, or none.');
  }
  const squares = values.reduce((sum, x) => sum + (x - resolution * Math.round(x / resolution)) ** 2, 0);
  const shift = Math.sqrt(squares / size);
  if (shift <= MAX_BAND_SHIFT) return;
  throw new InputError(
    `the resolution ${resolution} would move the bands by up to ${(1000 * shift).toFixed(1)} meV (rms)`,
    'Give a finer `resolution`, such as 1e-6, or none.',
  );
}

/** Writes the operators, and describes them. */
function headerOf(model: BlochModel, operators: ByteWriter, resolution?: number): Header {
  const writeMoment = ({ source, components }: AngularMomentum): StoredMoment => ({
    source,
    components: components.map((one) =>
      writeOperator(operators, one, source === 'supplied' ? resolution : undefined),
    ),
  });
  const rounded = `The matrix elements were rounded to multiples of ${resolution} eV, Å or ħ for storage.`;
  const { spinProducts: products, completeCurrent: complete } = model;
  const writeAll = (list: readonly RealSpaceOperator[]) =>
    list.map((one) => writeOperator(operators, one, resolution));
  return {
    ...model,
    hamiltonian: writeOperator(operators, model.hamiltonian, resolution),
    position: model.position && writeAll(model.position),
    spin: model.spin && writeMoment(model.spin),
    orbital: model.orbital && writeMoment(model.orbital),
    spinProducts:
      products &&
      [products.hamiltonian, ...products.position, ...products.hamiltonianPosition]
        .flat()
        .map((one) => writeOperator(operators, one, resolution, false)),
    positionError: model.positionError && writeAll(model.positionError),
    completeCurrent: complete && {
      ...complete,
      current: writeAll(complete.current),
      remainder: writeAll(complete.remainder),
    },
    unsymmetrized: model.unsymmetrized && headerOf(model.unsymmetrized, operators, resolution),
    // Rounding leaves noise in the elements.
    exact: resolution === undefined ? model.exact : undefined,
    notes: resolution === undefined ? model.notes : [...model.notes, info('rounded', rounded)],
  };
}

/** A model as the bytes of a `.hall` file. */
export async function encodeModel(
  model: BlochModel,
  { resolution, operations }: EncodeOptions = {},
): Promise<Uint8Array> {
  if (resolution !== undefined) checkResolution(model.hamiltonian, resolution);
  const operators = new ByteWriter();
  const stored = operations ? await toWedge(model, operations) : model;
  const header = { ...headerOf(stored, operators, resolution), operations };
  const json = new TextEncoder().encode(JSON.stringify(header));
  const opening = new ByteWriter();
  opening.unsigned(json.length);
  opening.raw(json);

  const content = new Blob([opening.finish(), operators.finish()]);
  const packed = await new Response(
    content.stream().pipeThrough(new CompressionStream('gzip')),
  ).arrayBuffer();
  const bytes = new Uint8Array(PREAMBLE_BYTES + packed.byteLength);
  const view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint32(VERSION_OFFSET, VERSION, true);
  view.setBigUint64(LENGTH_OFFSET, BigInt(content.size), true);
  bytes.set(new Uint8Array(packed), PREAMBLE_BYTES);
  return bytes;
}
