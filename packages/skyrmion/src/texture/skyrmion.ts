// One skyrmion in each magnetic cell. Its wall is tan(θ/2) = f(r) = sinh(R/w) / sinh(r/w), with θ measured from
// the background. Taking (f − f(ρ)) / (1 − f(ρ)) keeps θ(R) = 90° and ends the tail at ρ, halfway to the next one.
import { DEGREE, dot, InputError, norm, toCartesian } from '@hall/core';
import { cellsWithin, minus, plus, scaled } from '@hall/core/math';
import { across, cellGeometry, dualPair, type MagneticCell, shown } from './cell.js';
import type { SpinFunction } from './source.js';
import type { SkyrmionPattern } from './types.js';

const TYPES = {
  bloch: { vorticity: 1, helicity: 90 },
  neel: { vorticity: 1, helicity: 0 },
  anti: { vorticity: -1, helicity: 0 },
};

/** The charge that the pattern has in the continuum. */
export const nominalCharge = ({ type = 'bloch', polarity = -1, vorticity }: SkyrmionPattern): number =>
  polarity * (vorticity ?? TYPES[type].vorticity);

export function singleSkyrmion(cell: MagneticCell, pattern: SkyrmionPattern): SpinFunction {
  const { vectors, frame, periods } = cellGeometry(cell);
  const { type = 'bloch', radius, wallWidth = radius / 2, polarity = -1 } = pattern;
  const { vorticity = TYPES[type].vorticity, helicity = TYPES[type].helicity } = pattern;
  const { centre = scaled(plus(vectors[0], vectors[1]), 0.5) } = pattern;
  if (pattern.type && Math.sign(vorticity) !== TYPES[type].vorticity) {
    throw new InputError(
      `a skyrmion of type ${type} cannot have vorticity ${vorticity}`,
      'Leave out one of the two.',
    );
  }
  const reach = norm(periods[0]) / 2;
  if (radius + wallWidth > reach * (1 + 1e-4)) {
    throw new InputError(
      `a skyrmion of radius ${shown([radius])} Å and wall width ${shown([wallWidth])} Å is too large for the magnetic cell`,
      `Keep their sum to ${shown([reach])} Å, half the distance to the next skyrmion, or enlarge the cell.`,
    );
  }
  // This form does not overflow for a thin wall.
  const wall = (r: number) =>
    (Math.exp((radius - r) / wallWidth) * Math.expm1((-2 * radius) / wallWidth)) /
    Math.expm1((-2 * r) / wallWidth);
  const tail = wall(reach);
  const duals = dualPair(periods);
  const images = cellsWithin(1).filter((image) => image[2] === 0);

  return (position) => {
    const offset = across(minus(position, centre), frame[2]);
    const [i, j] = duals.map((dual) => Math.round(dot(dual, offset)));
    const nearest = images
      .map(([di, dj]) => minus(offset, plus(scaled(periods[0], i + di), scaled(periods[1], j + dj))))
      .reduce((best, other) => (norm(other) < norm(best) ? other : best));
    const polar = 2 * Math.atan(Math.max(wall(norm(nearest)) - tail, 0) / (1 - tail));
    const azimuth =
      vorticity * Math.atan2(dot(nearest, frame[1]), dot(nearest, frame[0])) + helicity * DEGREE;
    const inPlane = Math.sin(polar);
    return toCartesian(
      [inPlane * Math.cos(azimuth), inPlane * Math.sin(azimuth), -polarity * Math.cos(polar)],
      frame,
    );
  };
}
