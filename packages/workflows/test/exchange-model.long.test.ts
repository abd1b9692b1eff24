import { dftBands, runDft } from '@hall/cdft';
import { threadedRunner } from '@hall/cdft/node';
import { magneticSupercell, spinTexture } from '@hall/skyrmion';
import { bands } from '@hall/wannier';
import { dftExchangeModel } from '@hall/workflows';
import { expect, test } from 'vitest';
import { IRON, systemOf } from './support.js';

const runner = threadedRunner({ threads: 1 });
const magnet = await systemOf({
  ...IRON,
  system: 'ibrav=3 a=2.87 ecutwfc=40 nspin=2 starting_magnetization(1)=0.4',
});

test('a cell with one spin is refused before any run, and the default cell is larger', async () => {
  const onStage = ({ name }) => {
    throw new Error(`the ${name} began`);
  };
  await expect(dftExchangeModel(magnet, { count: 9, supercell: [1, 1, 1], onStage })).rejects.toThrow(
    /one spin.*`supercell/,
  );
  await expect(dftExchangeModel(magnet, { count: 2, onStage })).rejects.toThrow('the dft began');
});

test("the exchange model of hall's own DFT gives the bands of its ferromagnet, within its error", async () => {
  const { exchange } = await dftExchangeModel(magnet, {
    count: 2,
    supercell: [2, 1, 1],
    coupling: 'isotropic',
    wannierMesh: 4,
    range: { distance: 2.9 },
    frozen: 3,
    relative: true,
    threads: 1,
  });
  const model = magneticSupercell(
    exchange,
    spinTexture(exchange, 1, () => [0.6, 0, 0.8]),
  );
  const kPoints = [[0.25, 0, 0]];
  const [[up], [down]] = (await dftBands(await runDft(magnet, { runner }), kPoints, { bands: 6, runner }))
    .energies.value;
  const own = bands(model, kPoints).value[0];
  const errors = [...up, ...down].sort((a, b) => a - b).map((energy, band) => own[band] - energy);
  const rms = Math.hypot(...errors) / Math.sqrt(errors.length);
  expect(exchange.electrons).toBe(8);
  expect(down[3] - up[3]).toBeGreaterThan(1);
  expect(rms).toBeLessThan(0.2);
  expect(
    Math.abs(Math.log2(rms / Math.hypot(exchange.energyError.fit, exchange.energyError.range))),
  ).toBeLessThan(1);
  expect(exchange.model.notes.some(({ message }) => message.includes('random spins 1 of 2'))).toBe(true);
});
