// How far the bands of a fitted exchange model may lie from those of DFT, as an rms energy in eV.
import { cross, dot, norm, OperatorBuilder, toCartesian } from '@hall/core';
import { cellKey, cellsWithin, minus, plus, scaled, unit } from '@hall/core/math';
import type { FitQuality } from '../field/types.js';
import { rmsEigenvalue } from './spinors.js';
import type { ExchangeModel, OrbitalImage, SpinFactor } from './types.js';

/** In Å: the thickness of the electrons of one layer of atoms. */
const LAYER = 4;

/** Functions this near to the edge of the range, as a share of its distance from the spin, form the outermost shell. */
const OUTERMOST = 0.9;

/** The error of B and V in runs that were left out of the fit. A sheet's vacuum holds none of it. */
export function fitError(
  { lattice, dimensions, model }: ExchangeModel,
  { field, potential }: FitQuality,
): number {
  const rms = Math.hypot(field.leftOut.rms, potential?.leftOut.rms ?? 0);
  if (dimensions === 3) return rms;
  const normal = unit(cross(lattice[0], lattice[1]));
  const heights = model.centres.map((centre) => dot(centre, normal));
  const thickness = Math.max(...heights) - Math.min(...heights) + LAYER;
  return rms * Math.sqrt(Math.max(1, Math.abs(dot(lattice[2], normal)) / thickness));
}

const isAlongZ = (factor: SpinFactor): boolean =>
  factor.kind === 'isotropic' || (factor.kind === 'tensor' && factor.pauli === 2 && factor.component === 2);

/**
 * What the functions beyond the range would add, taken to be as much as the outermost shell within it adds to the
 * ferromagnet: the rms eigenvalue of that part.
 */
export function rangeError({ lattice, dimensions, sites, model, couplings }: ExchangeModel): number {
  const steps = cellsWithin(1).filter((step) => dimensions === 3 || step[2] === 0);
  const shell = new OperatorBuilder(model.centres.length / 2);
  for (const { site, orbitals, elements, parts } of couplings) {
    const distanceOf = ({ orbital, cell }: OrbitalImage) =>
      norm(plus(model.centres[2 * orbital], toCartesian(minus(cell, sites[site]), lattice)));
    const keyOf = ({ orbital, cell }: OrbitalImage) => `${orbital} ${cellKey(cell)}`;
    const [distances, within] = [orbitals.map(distanceOf), new Set(orbitals.map(keyOf))];
    // A range of cells has corners, so its edge is at the nearest function that it leaves out.
    const edge = orbitals
      .flatMap(({ orbital, cell }) => steps.map((step) => ({ orbital, cell: plus(cell, step) })))
      .filter((image) => !within.has(keyOf(image)))
      .reduce((least, image) => Math.min(least, distanceOf(image)), Math.max(...distances));
    const inner = OUTERMOST * edge;
    for (const { values } of parts.filter(({ factor }) => isAlongZ(factor))) {
      elements.forEach((element, index) => {
        const [i, j] = [Math.floor(element / orbitals.length), element % orbitals.length];
        if (Math.max(distances[i], distances[j]) < inner) return;
        const [row, column, re, im] = [orbitals[i], orbitals[j], values[2 * index], values[2 * index + 1]];
        const cell = minus(column.cell, row.cell);
        shell.add(cell, row.orbital, column.orbital, re, im);
        if (i !== j) shell.add(scaled(cell, -1), column.orbital, row.orbital, re, -im);
      });
    }
  }
  return rmsEigenvalue(shell.build());
}
