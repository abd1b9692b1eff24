// Names serve only to find files. Their content tells how they are packed.

/** phonopy writes xz under the ending .lzma too. */
const PACKED_ENDINGS = ['.gz', '.xz', '.bz2', '.lzma'];

/** A name without the ending of gzip, xz or bzip2. */
export function unpackedName(name: string): string {
  const ending = PACKED_ENDINGS.find((each) => name.toLowerCase().endsWith(each));
  return ending ? name.slice(0, -ending.length) : name;
}

/** The names under which a file may be stored, the plain one first. */
export const storedNames = (name: string): string[] => [
  name,
  ...PACKED_ENDINGS.map((ending) => name + ending),
];
