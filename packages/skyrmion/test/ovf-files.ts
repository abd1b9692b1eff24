// OVF files of known content, laid out as each program writes them.
import type { Source, Vec3 } from '@hall/core';

export type Format = 'Text' | 'CSV' | 'Binary 4' | 'Binary 8';

export interface Segment {
  readonly header: string[];
  readonly rows: readonly (readonly number[])[];
}

export const xyz = (suffix: string, values: readonly number[]): string[] =>
  values.map((value, axis) => `# ${'xyz'[axis]}${suffix}: ${value}`);

/** Index triples, the first fastest. */
export const nodesOf = ([nx, ny, nz]: Vec3): Vec3[] =>
  Array.from({ length: nx * ny * nz }, (_, i) => [
    i % nx,
    Math.floor(i / nx) % ny,
    Math.floor(i / (nx * ny)),
  ]);

/** A box in Å, written in metres and A/m with its corner away from the origin. */
export function gridSegment(nodes: Vec3, box: Vec3, spin: (position: Vec3) => Vec3): Segment {
  const step = box.map((length, axis) => length / nodes[axis]);
  const metres = (lengths: readonly number[], corner = 0) =>
    lengths.map((length) => (length + corner) * 1e-10);
  return {
    header: [
      '# Title: m',
      '# meshtype: rectangular',
      '# meshunit: m',
      '# valuedim: 3 ## components',
      '# Desc: time: 0 s',
      ...xyz('min', metres([0, 0, 0], -7)),
      ...xyz('max', metres(box, -7)),
      ...xyz(
        'base',
        metres(
          step.map((length) => length / 2),
          -7,
        ),
      ),
      ...xyz('stepsize', metres(step)),
      ...xyz('nodes', nodes),
    ],
    rows: nodesOf(nodes).map(([i, j, l]) =>
      spin([(i + 0.5) * step[0], (j + 0.5) * step[1], (l + 0.5) * step[2]]).map((part) => 8e5 * part),
    ),
  };
}

function block(rows: Segment['rows'], format: Format): Buffer {
  if (!format.startsWith('Binary'))
    return Buffer.from(rows.map((row) => `${row.join(format === 'CSV' ? ', ' : ' ')}\n`).join(''));
  const isDouble = format === 'Binary 8';
  const numbers = [isDouble ? 123456789012345 : 1234567, ...rows.flat()];
  // mumax3 starts its last line right after the data, and OOMMF after a newline.
  return Buffer.concat([
    Buffer.from((isDouble ? Float64Array : Float32Array).from(numbers).buffer),
    Buffer.from(isDouble ? '\n' : ''),
  ]);
}

export function ovfBytes(segments: readonly Segment[], format: Format = 'Text'): Buffer {
  return Buffer.concat([
    Buffer.from(`# OOMMF OVF 2.0\n#\n# Segment count: 00000${segments.length}\n`),
    ...segments.flatMap(({ header, rows }) => [
      Buffer.from(
        `# Begin: Segment\n# Begin: Header\n${header.join('\n')}\n# End: Header\n# Begin: Data ${format}\n`,
      ),
      block(rows, format),
      Buffer.from(`# End: Data ${format}\n# End: Segment\n`),
    ]),
  ]);
}

/** In small chunks, which cut through lines and numbers. */
export const sourceOf = (bytes: Uint8Array): Source => ({
  name: 'runs/m.ovf',
  async *stream() {
    for (let at = 0; at < bytes.length; at += 1021) yield bytes.subarray(at, at + 1021);
  },
});
