// PBE for three components of m, on the density of free atoms with opposed moments, so that m passes through zero.
import { wasmBackend } from '@hall/linalg';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../tools/testing/index.js';
import { EffectivePotential } from '../dist/scf/effective-potential.js';
import { startingVariables } from '../dist/scf/start.js';
import { prepare } from '../dist/setup/setup.js';
import { exchangeCorrelation } from '../dist/terms/exchange-correlation.js';
import { at, pbeIron, randomTurn } from './support.js';

async function atomsWith(moments) {
  const effective = new EffectivePotential(
    await prepare({ ...pbeIron, moments, symmetry: 'none' }),
    wasmBackend,
  );
  return { effective, density: startingVariables(effective).density };
}

const opposed = await atomsWith([at(2.4, 0), at(1.1, 180)]);
const canted = await atomsWith([at(2.4, 10), [0.3, 0.9, -1]]);
const { grid, core } = opposed.effective;
const termsOf = (density) => exchangeCorrelation(grid, 'pbe', density, core);
const added = (fields, change, step) =>
  fields.map((field, c) => field.map((value, g) => value + step * change[c][g]));

function turned([n, ...m], turn) {
  const vectors = Array.from(n, (_, g) => turn(m.map((component) => component[g])));
  return [n, ...m.map((_, c) => Float64Array.from(vectors, (vector) => vector[c]))];
}

test('a collinear m along any axis has the collinear energy', () => {
  const [n, , , z] = opposed.density;
  const { energy } = termsOf(turned(opposed.density, randomTurn(seededRandom(3))));
  expect(energy).toBeCloseTo(termsOf([n, z]).energy, 11);
});

test('a rotation of all spins changes nothing', () => {
  const { energy } = termsOf(turned(canted.density, randomTurn(seededRandom(4))));
  expect(energy).toBeCloseTo(termsOf(canted.density).energy, 11);
});

test.for([0, 1, 2, 3])('component %i of the potential is the derivative of the energy', (component) => {
  const fields = canted.density.map((_, c) => (c === component ? opposed.density[3] : grid.zeroWaves()));
  const energyAt = (step) => termsOf(added(canted.density, fields, step)).energy;
  const [points] = grid.toPoints([fields[component]]);
  const expected = grid.pointIntegral(points, termsOf(canted.density).potential[component]);
  expect((energyAt(1e-4) - energyAt(-1e-4)) / 2e-4 / expected).toBeCloseTo(1, 6);
});

test('the energy is quadratic in a small m across the nodes of a collinear one', () => {
  const across = opposed.density.map((_, c) => (c === 1 ? opposed.density[0] : grid.zeroWaves()));
  const { energy } = termsOf(opposed.density);
  const curvature = (step) => (termsOf(added(opposed.density, across, step)).energy - energy) / step ** 2;
  for (const step of [1e-3, 1e-2]) expect(curvature(step) / curvature(1e-4)).toBeCloseTo(1, 3);
});
