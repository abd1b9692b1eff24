import type { Mat3 } from '@hall/core';
import { tensorAction, type PointOperation } from '@hall/symmetry/point-groups';
import type { Reading } from '../reading.js';
import { sizeOf } from '../outputs.js';

/** The part of each tensor that a group forbids: the tensor less the mean of its images. */
export function violationOf(read: Reading, group: readonly PointOperation[], lattice: Mat3): Reading {
  return (output) => {
    const actions = group.map((operation) => tensorAction(output, operation, lattice));
    const elements = Array.from({ length: sizeOf(output) }, (_, c) => c);
    // The group's projector, by columns.
    const columns = elements.map((from) => {
      const images = actions.map((act) => act(elements.map((c) => +(c === from))));
      return elements.map((c) => images.reduce((sum, image) => sum + image[c], 0) / group.length);
    });
    return read(output).map((tensor) =>
      tensor.map((value, c) => value - tensor.reduce((sum, part, from) => sum + columns[from][c] * part, 0)),
    );
  };
}
