// The image of an operator: (gO)_ga,gb(W R + L_b − L_a) = D_a O_ab(R) D_b†, with O* under time reversal.
import { dot, vec3 } from '@hall/core';
import type { ComplexMatrix } from '@hall/linalg';
import { tensorAction, type TensorKind } from '@hall/symmetry/point-groups';
import { SiteBlocks } from './blocks.js';
import type { Element } from './elements.js';
import type { Representation } from './representation.js';

/** The row, column, real and imaginary part of each element that is not zero, which most of D are. */
function sparseOf({ rows, data }: ComplexMatrix): Float64Array {
  const entries: number[] = [];
  for (let at = 0; 2 * at < data.length; at++) {
    const [re, im] = [data[2 * at], data[2 * at + 1]];
    if (Math.hypot(re, im) > 1e-15) entries.push(at % rows, Math.floor(at / rows), re, im);
  }
  return Float64Array.from(entries);
}

/** half = D O, for a block of `width` numbers in a row, whose real and imaginary parts each get a factor. */
function multiplyLeft(
  d: Float64Array,
  block: Float64Array,
  width: number,
  realFactor: number,
  imaginaryFactor: number,
  half: Float64Array,
): void {
  half.fill(0, 0, block.length);
  for (let entry = 0; entry < d.length; entry += 4) {
    const target = (d[entry] * width) | 0;
    const source = (d[entry + 1] * width) | 0;
    const re = d[entry + 2];
    const im = d[entry + 3];
    for (let at = 0; at < width; at += 2) {
      const x = realFactor * block[source + at];
      const y = imaginaryFactor * block[source + at + 1];
      half[target + at] += re * x - im * y;
      half[target + at + 1] += re * y + im * x;
    }
  }
}

/** sum += half D† */
function addRightProduct(half: Float64Array, d: Float64Array, width: number, sum: Float64Array): void {
  for (let entry = 0; entry < d.length; entry += 4) {
    const target = (2 * d[entry]) | 0;
    const source = (2 * d[entry + 1]) | 0;
    const re = d[entry + 2];
    const im = d[entry + 3];
    for (let row = 0; row < sum.length; row += width) {
      const x = half[row + source];
      const y = half[row + source + 1];
      sum[row + target] += re * x + im * y;
      sum[row + target + 1] += re * y - im * x;
    }
  }
}

/** sum += factor · gO */
export function addImage(
  sum: SiteBlocks,
  factor: number,
  operator: SiteBlocks,
  element: Element,
  representation: Representation,
): SiteBlocks {
  const images = representation.imagesOf(element);
  const matrices = images.map(({ matrix }) => sparseOf(matrix));
  const half = new Float64Array(images.reduce((most, { matrix }) => Math.max(most, matrix.data.length), 0));
  for (const { from, to, cell, values } of operator.all) {
    const [bra, ket] = [images[from], images[to]];
    const image = vec3((axis) => dot(element.rotation[axis], cell) + ket.cell[axis] - bra.cell[axis]);
    const width = 2 * ket.matrix.rows;
    multiplyLeft(matrices[from], values, width, factor, element.timeReversal ? -factor : factor, half);
    addRightProduct(half, matrices[to], width, sum.at(bra.shell, ket.shell, image));
  }
  return sum;
}

/** The components of a tensor operator, averaged over each list of elements in turn. */
export function averaged(
  components: readonly SiteBlocks[],
  kind: TensorKind,
  steps: readonly (readonly Element[])[],
  representation: Representation,
): readonly SiteBlocks[] {
  // Each list starts with the identity.
  for (const [, ...others] of steps) {
    const share = 1 / (1 + others.length);
    const sums = components.map((component) => new SiteBlocks(component.crystal).add(component, share));
    for (const element of others) {
      const act = tensorAction(kind, element, representation.lattice);
      components.forEach((component, from) => {
        act(components.map((_, i) => +(i === from))).forEach((factor, to) => {
          if (Math.abs(factor) > 1e-15)
            addImage(sums[to], share * factor, component, element, representation);
        });
      });
    }
    components = sums;
  }
  return components;
}
