// Packs the model of a row, and refuses it unless it is sound.
import { info, RYDBERG } from '@hall/core';
import { largestSize } from '@hall/core/math';
import { hallConductivity } from '@hall/kubo/node';
import { decodeModel, encodeModel, symmetrizeModel } from '@hall/wannier';
import assert from 'node:assert/strict';

/** In eV, Å or ħ. */
const RESOLUTION = 1e-7;

/** What storing may change, as a share of a response's largest component or of 100 (ħ/e) S/cm. */
const [MOST_CHANGE, LEAST_SIZE] = [1e-3, 100];

/** In eV and μB. */
const [MOST_BAND_ERROR, LEAST_MOMENT] = [0.05, 0.3];

/** Notes about the structure file, which the user of a model does not have. */
const OF_THE_FILE = ['primitive-cell', 'moment-direction-assumed'];

/** The order of the magnetic point group, with moments along z. Time reversal doubles that of the lattice. */
export function operationsOf({ lattice, order }) {
  if (order === 'nonmagnetic') return lattice === 'hcp' ? 48 : 96;
  if (order === 'antiferromagnetic') return 32;
  return lattice === 'hcp' ? 24 : 16;
}

function checkMoments({ order }, { moments }) {
  const along = moments.value.map(([, , z]) => z);
  const signs = along.map((z) => (Math.abs(z) > LEAST_MOMENT ? Math.sign(z) : 0)).toSorted();
  const expected = {
    nonmagnetic: signs.map(() => 0),
    ferromagnetic: signs.map(() => 1),
    antiferromagnetic: [-1, 1],
  };
  assert.deepEqual(signs, expected[order], `the moments are ${along} μB`);
  return Math.abs(along[0]);
}

/** The largest change of a Hall tensor, as a share of its size. */
const changeOf = (made, stored) =>
  largestSize(
    ['charge', 'spin', 'orbital']
      .filter((name) => made[name])
      .map((name) => {
        const [before, after] = [made, stored].map((result) => result[name].value.flat(3));
        const change = largestSize(before.map((value, at) => value - after[at]));
        return change / Math.max(largestSize(before), LEAST_SIZE);
      }),
  );

function provenanceOf({ isScalar }, { choices, wannier }, moment) {
  const message = [
    `Made by hall run with PseudoDojo's fully relativistic PBE potential${isScalar ? ', averaged' : ''}, at ${Math.round(choices.cutoff.value / RYDBERG)} Ry`,
    ` on ${choices.kMesh.join('×')} k-points, with a Wannier mesh of ${wannier.mesh.join('×')}.`,
    moment > LEAST_MOMENT ? ` Each atom has a spin moment of ${moment.toFixed(2)} μB along z.` : '',
  ];
  return info('ready-metal', message.join(''));
}

/** `run` is the document of hall run. */
export async function packRow(metal, made, run, threads) {
  assert.ok(run.dft.converged, 'DFT has not converged');
  const moment = checkMoments(metal, run.dft);
  assert.ok(made.bandError < MOST_BAND_ERROR, `the bands are off by ${made.bandError} eV`);
  // The run is symmetric but for the noise of its iterations, which the average removes.
  const moments = run.dft.moments.value.map(([, , z]) => [0, 0, moment > LEAST_MOMENT ? Math.sign(z) : 0]);
  const { model: symmetric, report } = await symmetrizeModel(made, { moments });
  const notes = [
    provenanceOf(metal, run, moment),
    ...made.notes.filter(({ code }) => !OF_THE_FILE.includes(code)),
  ];
  const bytes = await encodeModel(
    { ...symmetric, name: metal.label, unsymmetrized: made.unsymmetrized, notes },
    { resolution: RESOLUTION, operations: report.operations },
  );

  const { temperature, broadening } = metal.paper;
  const sum = (model) => hallConductivity(model, { mesh: 24, temperature, broadening, threads });
  const [before, after] = [await sum(made), await sum(await decodeModel(bytes))];
  const [{ group, operations }, change] = [after.symmetry, changeOf(before, after)];
  assert.equal(operations, operationsOf(metal), `the model has only the symmetry ${group}`);
  assert.ok(change < MOST_CHANGE, `storing changes a tensor by ${100 * change}%`);
  assert.deepEqual(
    after.notes.filter(({ level }) => level === 'warning'),
    [],
  );
  const facts = [
    `${(bytes.length / 1e6).toFixed(2)} MB`,
    `symmetry ${group}`,
    `band error ${(1000 * made.bandError).toFixed(0)} meV`,
    `moment ${moment.toFixed(2)} μB`,
    `storing changes the tensors by ${(100 * change).toFixed(4)}%`,
  ];
  return { bytes, summary: facts.join(', ') };
}
