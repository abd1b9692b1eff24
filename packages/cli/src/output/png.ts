import { crc32, deflateSync } from 'node:zlib';

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.alloc(12 + data.length);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4);
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), 8 + data.length);
  return bytes;
}

/** A PNG as a data URL. `colourAt` gives an index into the RGB `palette`, with y counted from the top. */
export function pngUrl(
  width: number,
  height: number,
  palette: readonly (readonly number[])[],
  colourAt: (x: number, y: number) => number,
): string {
  const header = Buffer.alloc(13);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  // Eight bits per pixel, with a palette.
  header.set([8, 3], 8);
  const rows = new Uint8Array((width + 1) * height);
  for (let y = 0, at = 0; y < height; y++) {
    // Filter 1 stores the difference from the pixel on the left.
    rows[at++] = 1;
    for (let x = 0, left = 0; x < width; x++) {
      const colour = colourAt(x, y);
      rows[at++] = colour - left;
      left = colour;
    }
  }
  const chunks = {
    IHDR: header,
    PLTE: Uint8Array.from(palette.flat()),
    IDAT: deflateSync(rows),
    IEND: Buffer.of(),
  };
  const file = Buffer.concat([SIGNATURE, ...Object.entries(chunks).map(([type, data]) => chunk(type, data))]);
  return `data:image/png;base64,${file.toString('base64')}`;
}
