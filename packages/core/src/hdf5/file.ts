// The datasets and attributes of an open HDF5 file. What each declares is checked before anything is allocated.
import type { Dataset, File, Metadata } from 'h5wasm';
import { InputError } from '../errors.js';
import { quoted } from '../text/lines.js';
import { hasSoundHeaps } from './heaps.js';
import type { Mounted, RandomAccess } from './library.js';

/** In bytes: the most that one call reads, and the largest chunk that it may have to expand. */
const LARGEST_READ = 2 ** 29;
const LONGEST_TEXT = 2 ** 16;

/** In bytes: far more than a block of the index of chunks has. */
const LONGEST_INDEX = 2 ** 17;

/** No deflate stream expands further. */
const DEFLATE_RATIO = 1032;

/** The HDF5 library numbers its own filters below this. Others, such as lzf, are plug-ins. */
const FIRST_PLUGIN = 256;

/** HDF5's classes of types. */
const [INTEGER, FLOAT, STRING] = [0, 1, 3];

const RESTORE = 'Copy or write the file again.';

const productOf = (sizes: readonly number[]): number => sizes.reduce((all, size) => all * size, 1);
const megabytes = (bytes: number): string => `${Number((bytes / 1e6).toPrecision(3))} MB`;

export class Hdf5File {
  readonly name: string;

  constructor(
    private readonly data: RandomAccess,
    private readonly mounted: Mounted,
  ) {
    this.name = data.name;
  }

  /** Whether there is a dataset of this name. */
  has(name: string): boolean {
    return this.mounted.use((root) => root.keys().includes(name));
  }

  /** The sizes of a dataset, slowest index first. */
  shape(name: string): number[] {
    return this.mounted.use((root) => this.dataset(root, name).shape ?? [0]);
  }

  /** The finite numbers of a dataset, last index fastest: all, or the rows `from` ≤ first index < `to`. */
  numbers(name: string, rows?: readonly [from: number, to: number]): Float64Array {
    const dataset = this.mounted.use((root) => this.dataset(root, name));
    const { type, shape, size, chunks } = dataset.metadata;
    // The library expands a chunk to its end, whatever size it declares. A true one is hardly longer when packed.
    const longest = chunks ? 2 * size * productOf(chunks) + LONGEST_INDEX : undefined;
    return this.mounted.use(() => {
      if (!shape || (type !== INTEGER && type !== FLOAT)) throw this.error(name, 'holds no numbers');
      if (rows && !(rows[1] <= shape[0])) throw this.error(name, `has no row ${rows[1]}`);
      const count = productOf(rows ? [rows[1] - rows[0], ...shape.slice(1)] : shape);
      this.checkSize(name, 8 * count, LARGEST_READ);
      if (count === 0) return new Float64Array();
      return this.finite(name, rows ? dataset.slice([[...rows]]) : dataset.value);
    }, longest);
  }

  /** A dataset of one string. */
  text(name: string): string {
    return this.mounted.use((root) => this.textOf(name, this.dataset(root, name)));
  }

  /** The finite numbers of an attribute of the file, or of one of its datasets. */
  attributeNumbers(name: string, owner?: string): Float64Array {
    return this.mounted.use((root) => {
      const attribute = this.attribute(root, name, owner);
      // Fortran programs write a vector as one element of an array type.
      const { type } = attribute.metadata.array_type ?? attribute.metadata;
      if (type !== INTEGER && type !== FLOAT) throw this.error(name, 'holds no numbers');
      this.checkSize(name, bytesOf(attribute.metadata), this.data.size);
      return this.finite(name, attribute.value);
    });
  }

  /** An attribute of one string. */
  attributeText(name: string, owner?: string): string {
    return this.mounted.use((root) => this.textOf(name, this.attribute(root, name, owner)));
  }

  private error(name: string, problem: string, remedy = RESTORE): InputError {
    return new InputError(`${quoted(name)} ${problem}`, remedy, { file: this.name });
  }

  private checkSize(name: string, bytes: number, limit: number): void {
    if (bytes >= 0 && bytes <= limit) return;
    throw this.error(name, `would take ${megabytes(bytes)}, and at most ${megabytes(limit)} are read`);
  }

  private attribute(root: File, name: string, owner?: string) {
    const { attrs } = owner === undefined ? root : this.dataset(root, owner);
    if (Object.hasOwn(attrs, name)) return attrs[name];
    throw this.error(name, 'is not among the attributes', 'Check that this is the right kind of file.');
  }

  private dataset(root: File, name: string): Dataset {
    const dataset = (root.keys().includes(name) ? root.get(name) : null) as Dataset | null;
    if (dataset?.type !== 'Dataset' || dataset.metadata.virtual_sources) {
      throw this.error(name, 'is not among the datasets', 'Check that this is the right kind of file.');
    }
    const { filters, metadata } = dataset;
    const plugin = filters.find(({ id }) => id >= FIRST_PLUGIN);
    if (plugin) {
      throw this.error(
        name,
        `is packed with the filter ${quoted(plugin.name || String(plugin.id))}`,
        'Write it with gzip compression, or with none.',
      );
    }
    const declared = bytesOf(metadata);
    if (!(declared >= 0 && declared <= this.data.size * (filters.length > 0 ? DEFLATE_RATIO : 1))) {
      throw this.error(name, `declares ${megabytes(declared)}, which the file cannot hold`);
    }
    this.checkSize(name, metadata.size * productOf(metadata.chunks ?? []), LARGEST_READ);
    return dataset;
  }

  private finite(name: string, value: unknown): Float64Array {
    const list = (typeof value === 'object' ? (value ?? []) : [value]) as ArrayLike<number | bigint>;
    const numbers = list instanceof Float64Array ? list : Float64Array.from(list, Number);
    for (let at = 0; at < numbers.length; at++) {
      if (!Number.isFinite(numbers[at])) throw this.error(name, `holds ${numbers[at]}`);
    }
    return numbers;
  }

  private textOf(name: string, holder: { metadata: Metadata; value: unknown }): string {
    const { type, shape, vlen } = holder.metadata;
    if (type !== STRING || !shape || productOf(shape) !== 1) throw this.error(name, 'is not one string');
    if (vlen && !hasSoundHeaps(this.data)) throw this.error(name, 'is damaged');
    this.checkSize(name, bytesOf(holder.metadata), LONGEST_TEXT);
    return String(holder.value).trim();
  }
}

const bytesOf = ({ size, shape }: Metadata): number => size * productOf(shape ?? [0]);
