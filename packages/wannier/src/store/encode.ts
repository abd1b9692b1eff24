import { type AngularMomentum, type BlochModel, InputError } from '@hall/core';
import { info, warning } from '@hall/core/internal';
import { ByteWriter } from './bytes.js';
import {
  type Header,
  LENGTH_OFFSET,
  MAGIC,
  PREAMBLE_BYTES,
  type StoredMoment,
  VERSION,
  VERSION_OFFSET,
} from './format.js';
import { writeOperator } from './operator-codec.js';

/** Bands move by about fifty times the resolution. */
const COARSEST_SAFE = 1e-5;

export interface EncodeOptions {
  /**
   * Rounds the Hamiltonian (eV), the position (Å), supplied S and L (ħ) and the spin products to multiples of this, which
   * makes the file several times smaller. Without it nothing is lost.
   */
  readonly resolution?: number;
}

/** A model as the bytes of a `.hall` file. */
export async function encodeModel(
  model: BlochModel,
  { resolution }: EncodeOptions = {},
): Promise<Uint8Array> {
  if (resolution !== undefined && !(resolution > 0 && resolution < Infinity)) {
    throw new InputError(`the resolution is ${resolution}`, 'Give a positive step such as 1e-8, or none.');
  }
  const operators = new ByteWriter();
  const writeMoment = ({ source, components }: AngularMomentum): StoredMoment => ({
    source,
    components: components.map((one) =>
      writeOperator(operators, one, source === 'supplied' ? resolution : undefined),
    ),
  });
  const rounded = `The matrix elements were rounded to multiples of ${resolution} eV, Å or ħ for storage.`;
  const rounding =
    resolution! > COARSEST_SAFE
      ? warning(
          'rounded',
          `${rounded} That can move the bands by meV or more: compare with the unrounded model.`,
        )
      : info('rounded', rounded);
  const products = model.spinProducts;
  const header: Header = {
    ...model,
    hamiltonian: writeOperator(operators, model.hamiltonian, resolution),
    position: model.position?.map((one) => writeOperator(operators, one, resolution)),
    spin: model.spin && writeMoment(model.spin),
    orbital: model.orbital && writeMoment(model.orbital),
    spinProducts:
      products &&
      [products.hamiltonian, ...products.position, ...products.hamiltonianPosition]
        .flat()
        .map((one) => writeOperator(operators, one, resolution, false)),
    // Rounding leaves noise in the elements.
    exact: resolution === undefined ? model.exact : undefined,
    notes: resolution === undefined ? model.notes : [...model.notes, rounding],
  };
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
  view.setUint32(VERSION_OFFSET, products ? VERSION : 1, true);
  view.setBigUint64(LENGTH_OFFSET, BigInt(content.size), true);
  bytes.set(new Uint8Array(packed), PREAMBLE_BYTES);
  return bytes;
}
