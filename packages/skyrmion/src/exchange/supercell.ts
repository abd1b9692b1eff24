// [Chen] Eqs. 21 to 31: the primitive model repeated over the magnetic cell, plus every spin's own coupling.
// The basis is that of Eq. 22. Eqs. 24 to 26 differ from it by a unitary transformation, which no result sees.
import {
  type BlochModel,
  dot,
  forEachTerm,
  InputError,
  norm,
  OperatorBuilder,
  type RealSpaceOperator,
  type Vec3,
  vectorOperator,
  withoutUndefined,
} from '@hall/core';
import { minus, plus, Tiling } from '@hall/core/math';
import { supercell } from '@hall/wannier';
import type { MagneticCrystal, SpinTexture } from '../types.js';
import { PAULI } from './spinors.js';
import type { ExchangeModel, SiteCoupling, SpinFactor } from './types.js';

/** In Å, or in reduced coordinates for sites. */
const SAME_PLACE = 1e-4;

export function isSameLattice(
  a: Pick<MagneticCrystal, 'lattice'>,
  b: Pick<MagneticCrystal, 'lattice'>,
): boolean {
  return a.lattice.every((row, i) => norm(minus(row, b.lattice[i])) < 10 * SAME_PLACE);
}

function checkTexture(exchange: ExchangeModel, texture: SpinTexture): void {
  const { sites } = exchange;
  const hasSameSites =
    sites.length === texture.sites.length &&
    sites.every((site, i) => norm(minus(site, texture.sites[i])) < SAME_PLACE);
  if (!isSameLattice(exchange, texture) || !hasSameSites) {
    throw new InputError(
      `the texture has other ${hasSameSites ? 'lattice vectors' : 'magnetic sites'} than the model`,
      'Make the texture on the model itself: spinTexture(exchangeModel, cell, pattern).',
    );
  }
  const { copies } = new Tiling(texture.matrix);
  const isWhole =
    copies.length === texture.spins.length &&
    copies.every((copy, i) => copy.join() === texture.cells[i]?.join());
  const isUnit = (spins: readonly Vec3[]) =>
    spins.length === sites.length && spins.every((spin) => Math.abs(norm(spin) - 1) < 1e-9);
  if (!isWhole || !texture.spins.every(isUnit))
    throw new InputError('the texture lacks a unit spin for a site of its cell', 'Make it with spinTexture.');
}

/** The weights of 1, σ_x, σ_y and σ_z. */
function weightsOf(
  factor: SpinFactor,
  spin: Vec3,
  spinOf: (other: { site: number; cell: Vec3 }) => Vec3,
): number[] {
  if (factor.kind === 'isotropic') return [0, ...spin];
  if (factor.kind === 'pair') return [dot(spin, spinOf(factor.other)), 0, 0, 0];
  return [0, 1, 2, 3].map((p) => (p === factor.pauli + 1 ? spin[factor.component] : 0));
}

/** The coupling's matrix for the spins at hand, as [element][spin row][spin column][re, im]. */
function spinBlocks(
  { elements, parts }: SiteCoupling,
  weights: (factor: SpinFactor) => number[],
): Float64Array {
  const blocks = new Float64Array(8 * elements.length);
  for (const { factor, values } of parts) {
    weights(factor).forEach((weight, p) => {
      for (const [s, t, x, y] of weight === 0 ? [] : PAULI[p]) {
        for (let at = 0, to = 4 * s + 2 * t; at < values.length; at += 2, to += 8) {
          blocks[to] += weight * (x * values[at] - y * values[at + 1]);
          blocks[to + 1] += weight * (x * values[at + 1] + y * values[at]);
        }
      }
    });
  }
  return blocks;
}

function addCouplings(
  base: RealSpaceOperator,
  couplings: readonly SiteCoupling[],
  texture: SpinTexture,
): RealSpaceOperator {
  if (couplings.length === 0) return base;
  const tiling = new Tiling(texture.matrix);
  const states = base.size / tiling.copies.length;
  const builder = new OperatorBuilder(base.size);
  forEachTerm(base, (cell, i, j, re, im) => builder.add(cell, i, j, re, im));
  tiling.copies.forEach((origin, copy) => {
    const spinOf = ({ site, cell }: { site: number; cell: Vec3 }) =>
      texture.spins[tiling.locate(plus(origin, cell)).copy][site];
    for (const coupling of couplings) {
      const blocks = spinBlocks(coupling, (factor) =>
        weightsOf(factor, texture.spins[copy][coupling.site], spinOf),
      );
      const places = coupling.orbitals.map(({ orbital, cell }) => {
        const found = tiling.locate(plus(origin, cell));
        return { outer: found.outer, state: found.copy * states + 2 * orbital };
      });
      coupling.elements.forEach((element, index) => {
        const [row, column] = [places[Math.floor(element / places.length)], places[element % places.length]];
        const [forth, back] = [minus(column.outer, row.outer), minus(row.outer, column.outer)];
        for (let entry = 0; entry < 4; entry++) {
          const i = row.state + (entry >> 1);
          const j = column.state + (entry & 1);
          const at = 8 * index + 2 * entry;
          builder.add(forth, i, j, blocks[at], blocks[at + 1]);
          if (row !== column) builder.add(back, j, i, blocks[at], -blocks[at + 1]);
        }
      });
    }
  });
  return builder.build();
}

/** The electrons in a texture, as a sparse model of the magnetic cell. It has no Fermi level. */
export function magneticSupercell(exchange: ExchangeModel, texture: SpinTexture): BlochModel {
  checkTexture(exchange, texture);
  const tiled = supercell(exchange.model, texture.matrix);
  const onto = (base: RealSpaceOperator, axis?: number) =>
    addCouplings(
      base,
      exchange.couplings.filter((coupling) => coupling.axis === axis),
      texture,
    );
  const { energyError } = exchange;
  return withoutUndefined({
    ...tiled,
    hamiltonian: onto(tiled.hamiltonian),
    position: tiled.position && vectorOperator((axis) => onto(tiled.position![axis], axis)),
    bandError: energyError
      ? Math.hypot(tiled.bandError ?? 0, energyError.fit ?? 0, energyError.range)
      : tiled.bandError,
    path: undefined,
    notes: [...tiled.notes, ...texture.notes],
  });
}
