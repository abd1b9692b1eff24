import type * as node from '../../src/output/png.js';

/** A canvas does the encoding for which the command has zlib. */
export const pngUrl: typeof node.pngUrl = (width, height, palette, colourAt) => {
  const image = new ImageData(width, height);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) image.data.set([...palette[colourAt(x, y)], 255], 4 * (y * width + x));
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  canvas.getContext('2d')!.putImageData(image, 0, 0);
  return canvas.toDataURL();
};
