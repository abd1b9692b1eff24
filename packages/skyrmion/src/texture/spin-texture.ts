import { DEGREE, InputError, type Mat3, norm, type Vec3, withoutUndefined } from '@hall/core';
import { written } from '@hall/core/formats';
import { isVec3, plus, Tiling } from '@hall/core/math';
import type { MagneticCrystal, SiteImage, SpinTexture } from '../types.js';
import { angleBetween, magneticCell, type MagneticCell, positionOf, shown, unit } from './cell.js';
import { topologicalCharge } from './charge.js';
import { checkPattern } from './check-pattern.js';
import { asOrderParameter } from './order-parameter.js';
import { sampled } from './sampled.js';
import { nominalCharge, singleSkyrmion } from './skyrmion.js';
import type { SpinFunction, SpinSource } from './source.js';
import type { ListPattern, RecordedPattern, SkyrmionPattern, TexturePattern } from './types.js';
import { MULTI_Q, multiQ, spiral } from './waves.js';

/** A shorter vector has no direction but that of its rounding errors. */
const ZERO_SPIN = 1e-9;

/** The radians by which a spin may differ from its image in the next magnetic cell. */
const PERIOD_TOLERANCE = 2e-3;

const OWN_REMEDIES = {
  zero: 'Give every site a direction.',
  period: 'Choose a cell that holds whole periods, or fold the position into the cell.',
};
const TUBE_REMEDIES = {
  zero: 'The texture has a node there: change "m0", or move its "centre".',
  period: 'Skyrmion tubes run along the normal: choose a cell whose third vector is normal to the first two.',
};

function listed({ sites }: MagneticCell, tiling: Tiling, { spins }: ListPattern): SpinFunction {
  const isNested = Array.isArray(spins[0]?.[0]);
  const flat = (isNested ? spins.flat() : spins) as Vec3[];
  const cells = tiling.copies.length;
  if (
    flat.length !== cells * sites.length ||
    (isNested && spins.some((row) => row?.length !== sites.length))
  ) {
    throw new InputError(
      `the list of ${flat.length} spins does not fit ${cells} cells of ${sites.length} sites`,
      `Give ${cells * sites.length} vectors, ${sites.length} for each cell.`,
    );
  }
  return (_, { cell, site }) => flat[tiling.locate(cell).copy * sites.length + site];
}

function sourceOf(cell: MagneticCell, tiling: Tiling, given: TexturePattern | SpinFunction): SpinSource {
  if (typeof given === 'function') return { spin: given, remedies: OWN_REMEDIES };
  const pattern = checkPattern(given);
  switch (pattern.kind) {
    case 'triple-q':
    case 'double-q':
      return { spin: multiQ(cell, pattern), remedies: TUBE_REMEDIES };
    case 'skyrmion':
      return {
        spin: singleSkyrmion(cell, pattern),
        remedies: TUBE_REMEDIES,
        check: (texture) => checkResolved(texture, pattern),
      };
    case 'spiral':
      return { spin: spiral(cell, pattern), remedies: OWN_REMEDIES };
    case 'uniform':
      return { spin: () => pattern.direction ?? [0, 0, 1], remedies: OWN_REMEDIES };
    case 'list':
      return { spin: listed(cell, tiling, pattern), remedies: OWN_REMEDIES };
    case 'sampled':
      return sampled(cell, tiling, pattern);
    case 'ovf':
      throw new InputError(
        'spinTexture opens no files',
        'Call readTexture of @hall/skyrmion/node, or pass the result of parseOvf as a "sampled" texture.',
      );
  }
}

const nameOf = (cell: MagneticCell, atom: SiteImage): string =>
  `the spin at (${shown(positionOf(cell, atom))}) Å (site ${atom.site} of cell ${atom.cell})`;

function direction(cell: MagneticCell, { spin, remedies }: SpinSource, atom: SiteImage): Vec3 {
  const vector = spin(positionOf(cell, atom), atom);
  if (!isVec3(vector)) {
    throw new InputError(`${nameOf(cell, atom)} is ${written(vector)}`, 'Give three finite numbers.');
  }
  if (norm(vector) < ZERO_SPIN) throw new InputError(`${nameOf(cell, atom)} is zero`, remedies.zero);
  return plus(unit(vector), [0, 0, 0]);
}

function periodicDirection(cell: MagneticCell, source: SpinSource, atom: SiteImage): Vec3 {
  const spin = direction(cell, source, atom);
  cell.matrix.slice(0, cell.dimensions).forEach((period, axis) => {
    const angle = angleBetween(spin, direction(cell, source, { ...atom, cell: plus(atom.cell, period) }));
    if (angle <= (source.periodTolerance ?? PERIOD_TOLERANCE)) return;
    throw new InputError(
      `the texture is not periodic in the magnetic cell: ${nameOf(cell, atom)} turns by ` +
        `${(angle / DEGREE).toFixed(1)}° along the cell's vector ${axis + 1}`,
      source.remedies.period,
    );
  });
  return spin;
}

/** A small skyrmion can fall between the atoms and leave a smooth texture, which nothing else would flag. */
function checkResolved(texture: SpinTexture, pattern: SkyrmionPattern): void {
  const [{ charge }, wanted] = [topologicalCharge(texture), nominalCharge(pattern)];
  if (charge === wanted) return;
  throw new InputError(
    `the atoms do not resolve the skyrmion: their charge is ${charge ?? 'undefined'}, not ${wanted}`,
    'Enlarge its "radius" or its "wallWidth", which are in Å.',
  );
}

function recorded(pattern: TexturePattern): RecordedPattern {
  if (pattern.kind === 'triple-q' || pattern.kind === 'double-q')
    return { ...{ kind: pattern.kind }, ...MULTI_Q, ...withoutUndefined(pattern) };
  if (pattern.kind !== 'sampled') return pattern;
  const { samples, fit = 'true-size', reverse = false, layer, fill } = pattern;
  const { name: file = 'the simulation', segment } = samples;
  return {
    kind: 'ovf',
    file,
    ...(segment && { segment: segment.number }),
    fit,
    reverse,
    ...(layer && { layer }),
    ...(fill && { fill }),
  };
}

/**
 * Unit spins on the atoms of a magnetic cell: L × L × 1 primitive cells for one number, a count along each
 * lattice vector for three, or the cell's vectors as rows of integers.
 */
export function spinTexture(
  crystal: MagneticCrystal,
  cell: number | Vec3 | Mat3,
  pattern: TexturePattern | SpinFunction,
): SpinTexture {
  const magnetic = magneticCell(crystal, cell);
  const tiling = new Tiling(magnetic.matrix);
  const source = sourceOf(magnetic, tiling, pattern);
  const spins = tiling.copies.map((cell) =>
    magnetic.sites.map((_, site) => periodicDirection(magnetic, source, { cell, site })),
  );
  const texture = { ...magnetic, cells: tiling.copies, spins, notes: source.notes ?? [] };
  source.check?.(texture);
  if (typeof pattern === 'function') return texture;
  const { oppositeSites = [] } = crystal;
  const isAtomistic =
    pattern.kind === 'list' || (pattern.kind === 'sampled' && pattern.samples.mesh.type !== 'grid');
  return {
    ...(isAtomistic && oppositeSites.length > 0 ? asOrderParameter(texture, oppositeSites) : texture),
    pattern: recorded(pattern),
  };
}
