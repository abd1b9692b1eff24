import type { Mat3 } from '@hall/core';
import { tensorAction, type PointOperation } from '@hall/symmetry/point-groups';
import type { Reading } from '../reading.js';

/** The part of each tensor that a group forbids: the tensor less the mean of its images. */
export function violationOf(read: Reading, group: readonly PointOperation[], lattice: Mat3): Reading {
  return (slot) => {
    const actions = group.map((operation) => tensorAction(slot, operation, lattice));
    return read(slot).map((tensor) => {
      const images = actions.map((act) => act(tensor));
      return tensor.map(
        (value, c) => value - images.reduce((sum, image) => sum + image[c], 0) / group.length,
      );
    });
  };
}
