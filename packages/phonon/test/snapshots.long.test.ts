// The model error of a fit to random displacements, against the frequencies that the forces were made from.
import type { Vec3 } from '@hall/core';
import { phononFrequencies } from '@hall/phonon';
import { expect, test } from 'vitest';
import { HEXAGONAL, readPairCrystal } from './pair-crystal.js';
import { readSnapshots, snapshotMaker } from './snapshot-support.js';

const Q: Vec3[] = [
  [0.1, 0.2, 0.3],
  [0.03, -0.05, 0.02],
  [0.45, 0.1, 0.4],
];

test.for([
  [1, { noise: 0.005 }],
  [10, { noise: 0.02 }],
  [2, { cubic: 3 }],
  [10, { cubic: 3 }],
] as const)(
  'two bars cover the error of %i snapshots with %j, and are not far too wide',
  async ([count, forces]) => {
    const exact = phononFrequencies(await readPairCrystal(HEXAGONAL), Q, { nac: 'none' }).value.flat();
    const make = snapshotMaker(HEXAGONAL);
    const ratios: number[] = [];
    for (let seed = 1; seed <= 20; seed++) {
      const model = await readSnapshots(HEXAGONAL, make(count, { ...forces, seed }));
      const { value, modelError } = phononFrequencies(model, Q);
      ratios.push(...value.flat().map((found, at) => Math.abs(found - exact[at]) / modelError!.flat()[at]));
    }
    ratios.sort((a, b) => a - b);
    expect(ratios.filter((ratio) => ratio < 2).length / ratios.length).toBeGreaterThan(0.9);
    // Bars that just cover 95% of a normal error have a median ratio of 0.53.
    expect(ratios[ratios.length / 2]).toBeGreaterThan(0.3);
  },
);
