// An .exchange file: MAGIC, the version (uint32), then as gzip the length of a JSON header (uint32), the header,
// the model as a .hall file, and each coupling's elements (uint32) and values (float64). All are little-endian.
import { InputError, type Source, streamBytes, withoutUndefined } from '@hall/core';
import { isVec3 } from '@hall/core/math';
import { decodeModel, encodeModel, type EncodeOptions } from '@hall/wannier';
import type { ExchangeModel, SiteCoupling, SpinFactor } from './types.js';

/** Like that of a .hall file, it shows a transfer in text mode. */
const MAGIC = [0x89, 0x48, 0x45, 0x58, 0x43, 0x0d, 0x0a, 0x1a];

/** Version 1 has no `oppositeSites`, `source` or `energyError` in its header. */
const VERSION = 2;

interface Header extends Pick<
  ExchangeModel,
  'sites' | 'oppositeSites' | 'electrons' | 'countError' | 'source' | 'energyError'
> {
  readonly modelBytes: number;
  readonly couplings: readonly (Omit<SiteCoupling, 'elements' | 'parts'> & {
    elements: number;
    factors: SpinFactor[];
  })[];
}

const bytesOf = async (stream: ReadableStream) => new Uint8Array(await new Response(stream).arrayBuffer());
const uint32 = (value: number) => Uint8Array.of(value, value >> 8, value >> 16, value >> 24);

/** `resolution` rounds every element to about that, in eV or Å, which makes the file far smaller. */
export async function encodeExchangeModel(
  exchange: ExchangeModel,
  options: EncodeOptions = {},
): Promise<Uint8Array> {
  const model = await encodeModel(exchange.model, options);
  // Multiples of a power of two end in zeros, which compress.
  const step = options.resolution && 2 ** Math.floor(Math.log2(options.resolution));
  const header: Header = {
    sites: exchange.sites,
    oppositeSites: exchange.oppositeSites,
    electrons: exchange.electrons,
    countError: exchange.countError,
    source: exchange.source,
    energyError: exchange.energyError,
    modelBytes: model.length,
    couplings: exchange.couplings.map(({ elements, parts, ...rest }) => ({
      ...rest,
      elements: elements.length,
      factors: parts.map(({ factor }) => factor),
    })),
  };
  const text = new TextEncoder().encode(JSON.stringify(header));
  const arrays = exchange.couplings.flatMap(({ elements, parts }) => [
    elements.slice(),
    ...parts.map(({ values }) => values.map((value) => (step ? step * Math.round(value / step) + 0 : value))),
  ]);
  const content = new Blob([uint32(text.length), text, model.slice(), ...arrays]).stream();
  const packed = await bytesOf(content.pipeThrough(new CompressionStream('gzip')));
  return bytesOf(new Blob([Uint8Array.from(MAGIC), uint32(VERSION), packed]).stream());
}

function isSound({
  model,
  sites,
  oppositeSites = [],
  couplings,
  electrons = 0,
  countError = 0,
  energyError,
}: ExchangeModel): boolean {
  const isIndex = (value: number, count: number) => Number.isInteger(value) && value >= 0 && value < count;
  const isCell = (cell: unknown) => isVec3(cell) && cell.every(Number.isInteger);
  const isFactor = (factor: SpinFactor) =>
    factor.kind === 'tensor'
      ? isIndex(factor.pauli, 3) && isIndex(factor.component, 3)
      : factor.kind === 'isotropic' ||
        (factor.kind === 'pair' && isIndex(factor.other.site, sites.length) && isCell(factor.other.cell));
  return (
    Number.isFinite(electrons) &&
    Number.isFinite(countError) &&
    Object.values(energyError ?? {}).every((error) => Number.isFinite(error) && error >= 0) &&
    oppositeSites.every((site) => isIndex(site, sites.length)) &&
    sites.length > 0 &&
    sites.every(isVec3) &&
    couplings.every(
      ({ site, axis = 0, orbitals, elements, parts }) =>
        isIndex(site, sites.length) &&
        isIndex(axis, 3) &&
        orbitals.every(({ orbital, cell }) => isIndex(orbital, model.centres.length / 2) && isCell(cell)) &&
        elements.every((element) => element < orbitals.length ** 2) &&
        parts.every(({ factor, values }) => isFactor(factor) && values.every(Number.isFinite)),
    )
  );
}

async function decodeContent(packed: Blob): Promise<ExchangeModel | undefined> {
  const { buffer } = await bytesOf(packed.stream().pipeThrough(new DecompressionStream('gzip')));
  let offset = 0;
  const take = (length: number) => buffer.slice(offset, (offset += length));
  const [length] = new Uint32Array(take(4));
  const { sites, oppositeSites, electrons, countError, source, energyError, modelBytes, couplings }: Header =
    JSON.parse(new TextDecoder().decode(take(length)));
  const model = await decodeModel(new Uint8Array(take(modelBytes)));
  const exchange = {
    lattice: model.lattice,
    dimensions: model.dimensions,
    sites,
    model,
    couplings: couplings.map(({ elements, factors, ...rest }) => ({
      ...rest,
      elements: new Uint32Array(take(4 * elements)),
      parts: factors.map((factor) => ({ factor, values: new Float64Array(take(16 * elements)) })),
    })),
    ...withoutUndefined({ oppositeSites, electrons, countError, source, energyError }),
  };
  return offset === buffer.byteLength && isSound(exchange) ? exchange : undefined;
}

export async function decodeExchangeModel(source: Source): Promise<ExchangeModel> {
  const place = { file: source.name };
  const chunks = [];
  for await (const chunk of streamBytes(source)) chunks.push(chunk.slice());
  const file = new Blob(chunks);
  const head = await bytesOf(file.slice(0, MAGIC.length + 4).stream());
  if (head.length < MAGIC.length + 4 || MAGIC.some((byte, at) => head[at] !== byte))
    throw new InputError(
      'this is not an .exchange file',
      'Make one with hall skyrmion fit, and copy it in binary mode.',
      place,
    );
  const version = new DataView(head.buffer).getUint32(MAGIC.length, true);
  if (version < 1 || version > VERSION)
    throw new InputError(
      `the file has version ${version}, and this hall reads up to ${VERSION}`,
      'Update hall.',
      place,
    );
  const exchange = await decodeContent(file.slice(head.length)).catch(() => undefined);
  if (exchange) return exchange;
  throw new InputError('the file is cut short or damaged', 'Copy or write it again.', place);
}
