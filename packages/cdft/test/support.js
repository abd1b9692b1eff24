// Small crystals, far from converged in the cutoff and the k-points, which exact relations do not mind.
import { runDft } from '@hall/cdft';
import { EXAMPLE_INPUT, readDftInput, readUpf, threadedRunner } from '@hall/cdft/node';
import { dot, RYDBERG } from '@hall/core';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

export const runner = threadedRunner({ threads: 1 });
export const fixture = (name) => join(import.meta.dirname, 'fixtures', name);

export const example = await readDftInput(EXAMPLE_INPUT);
export const iron = {
  ...example,
  cutoff: 30 * RYDBERG,
  kPoints: { mesh: [2, 2, 2], shift: [1, 1, 1] },
  smearing: { kind: 'gaussian', width: 0.5 },
};

const pbe = await readUpf(fixture('Fe.pbe-tm.UPF.gz'));
export const pbeIron = { ...iron, pseudopotentials: { Fe1: pbe, Fe2: pbe } };

export const solve = async (system, moments, options) =>
  (await runDft(system, { runner, constraint: moments && { moments }, ...options })).result;

export const at = (size, degrees) => [
  size * Math.sin((degrees * Math.PI) / 180),
  0,
  size * Math.cos((degrees * Math.PI) / 180),
];

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hall-dft-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

export const textSource = (name, text) => ({ name, bytes: new TextEncoder().encode(text) });

/** Antiferromagnetic hcp Fe, whose sublattices have labels of their own and are joined by a screw axis. */
export const hcpIron = {
  ...iron,
  lattice: [
    [2.6, 0, 0],
    [-1.3, 1.3 * Math.sqrt(3), 0],
    [0, 0, 4.2],
  ],
  atoms: [
    { species: 'Fe1', position: [0, 0, 0] },
    { species: 'Fe2', position: [1 / 3, 2 / 3, 1 / 2] },
  ],
  moments: [
    [0, 0, 2],
    [0, 0, -2],
  ],
  kPoints: { mesh: [2, 2, 1] },
};

export const shifted = (system, step) => ({
  ...system,
  atoms: system.atoms.map((atom) => ({ ...atom, position: atom.position.map((x, axis) => x + step[axis]) })),
});

export function roundedTo(digits, system) {
  const round = (vector) => vector.map((x) => Number(x.toFixed(digits)));
  return {
    ...system,
    lattice: system.lattice.map(round),
    atoms: system.atoms.map((atom) => ({ ...atom, position: round(atom.position) })),
    moments: system.moments.map(round),
  };
}

/** A half turn about a random axis. */
export function randomTurn(random) {
  const axis = [random(), random(), random()];
  return (vector) => vector.map((x, i) => (2 * dot(axis, vector) * axis[i]) / dot(axis, axis) - x);
}
