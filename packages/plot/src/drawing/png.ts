import { encode } from 'fast-png';

/** A PNG as a data URL. `colourAt` gives an index into the RGB `palette`, with y counted from the top. */
export function pngUrl(
  width: number,
  height: number,
  palette: readonly (readonly number[])[],
  colourAt: (x: number, y: number) => number,
): string {
  const data = new Uint8Array(width * height).map((_, at) => colourAt(at % width, Math.floor(at / width)));
  const file = encode(
    { width, height, data, channels: 1, palette: palette as number[][] },
    { zlib: { level: 9 } },
  );
  return `data:image/png;base64,${btoa(Array.from(file, (byte) => String.fromCharCode(byte)).join(''))}`;
}
