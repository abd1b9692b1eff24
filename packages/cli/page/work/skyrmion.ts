// What `hall skyrmion` does without a job file.
import { InputError } from '@hall/core';
import { type Scan, skyrmionScan } from '@hall/plot/series';
import {
  doubleExchangeModel,
  spinTexture,
  textureSettings,
  topologicalHall,
  type TopologicalHallOptions,
} from '@hall/skyrmion';
import { lowerBand, multiQ, USUAL } from '../../src/skyrmion/lattice-defaults.js';
import { LARGEST_CELL } from './limits.js';
import type { SkyrmionModel, Tell } from './messages.js';

export async function textureScan(
  { lattice, size = USUAL.size, coupling = USUAL.coupling, m0 }: SkyrmionModel,
  options: TopologicalHallOptions,
  tell: Tell,
): Promise<Scan> {
  if (size > LARGEST_CELL) {
    throw new InputError(
      `a cell of ${size}×${size} spins is too large for a page`,
      `Give ${LARGEST_CELL} at most (--size), or use the hall command.`,
    );
  }
  tell({ stage: 'Building the cell…' });
  const exchange = doubleExchangeModel(lattice, { coupling });
  const texture = spinTexture(exchange, size, { kind: multiQ(lattice), ...(m0 !== undefined && { m0 }) });
  tell({
    portrait: { texture, title: exchange.model.name, settings: await textureSettings(exchange, texture) },
  });
  tell({ stage: 'Finding the symmetry…' });
  const hasLevels = [options.fermi, options.electrons, options.doping].some((value) => value !== undefined);
  const levels = hasLevels ? {} : lowerBand(lattice, coupling, options);
  return skyrmionScan(await topologicalHall(exchange, texture, { ...options, ...levels }));
}
