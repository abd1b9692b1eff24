import { forEachTerm, type BlochModel } from '@hall/core';

/** Energies that enclose every band, by Gershgorin's theorem. They are often far too wide. */
export function spectrumLimits({ hamiltonian }: BlochModel): [number, number] {
  const [centres, radii] = [0, 0].map(() => new Float64Array(hamiltonian.size));
  forEachTerm(hamiltonian, (cell, i, j, re, im) => {
    if (i === j && cell[0] === 0 && cell[1] === 0 && cell[2] === 0) centres[i] = re;
    else radii[i] += Math.hypot(re, im);
  });
  return [
    centres.reduce((least, centre, i) => Math.min(least, centre - radii[i]), Infinity),
    centres.reduce((most, centre, i) => Math.max(most, centre + radii[i]), -Infinity),
  ];
}
