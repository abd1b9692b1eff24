// The part of the example that needs no DFT: the texture of job.json on the structure, and the doping.
import { fileSource } from '@hall/core/node';
import { emergentField, randomSpinInputs, spinTexture, topologicalCharge } from '@hall/skyrmion';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const job = JSON.parse(readFileSync(join(import.meta.dirname, 'job.json'), 'utf8'));
const input = fileSource(join(import.meta.dirname, 'Gd2PdSi3.pw.in'));
const { crystal } = await randomSpinInputs(input, { species: ['Gd'], count: 1 });
const texture = spinTexture(crystal, job.cell, job.texture);

// Eq. D1 for the measured composition Gd2 Pd0.95 Si3.06, with two formula units in a cell.
const [y, z] = [-0.05, 0.06];
const doping = 2 * (10 * y + 4 * z);

console.log(`${texture.spins.flat().length} spins, topological charge ${topologicalCharge(texture).charge}`);
console.log(`Emergent field ${emergentField(texture).mean.value.toFixed(0)} T`);
console.log(`${doping.toFixed(2)} electrons in a cell; the job has ${job.doping}`);
