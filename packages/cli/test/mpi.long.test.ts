import { expect, test } from 'vitest';
import { bitsOf, HALL, hallJson, jsonOf, MPIRUN, needMpi, pointsOf, start } from './hall.js';

test.for([
  ['refinement', 'conductivity --example Cu --no-symmetry --tolerance 0.01 --max-points 4e4'],
  ['a level from a count', 'dos --example Cu --mesh 32 --no-symmetry --doping 0.1 --backend wasm'],
  ['a skyrmion', 'skyrmion --size 4 --mesh 24 --no-symmetry --fermi -9'],
  ['phonons in two fields', 'phonon hall --mesh 24 --no-symmetry --field 1e5 --field 3e5'],
])('three ranks of Open MPI give the bits of one process: %s', async ([name, line], context) => {
  needMpi(context);
  const shared = await jsonOf(
    start([...MPIRUN, '-n', '3', ...HALL, ...line.split(' '), '--run-dir', name, '--json']),
  );
  const alone = hallJson(line);
  expect(bitsOf(shared)).toBe(bitsOf(alone));
  const [ofRanks, ofOne] = [shared, alone].map((document) => document.runs?.[0] ?? document);
  expect(pointsOf(ofRanks)).toBe(ofOne.timing.kPoints);
  expect(ofRanks.timing.kPoints).toBeLessThan(0.6 * ofOne.timing.kPoints);
});

test('a rank whose partner never comes gives no result', async () => {
  const env = { PMI_RANK: '0', PMI_SIZE: '2', HALL_PATIENCE: '0.3' };
  const { ended } = start(
    [...HALL, ...'conductivity --example Cu --mesh 16 --no-symmetry --run-dir lonely'.split(' ')],
    env,
  );
  expect(await ended).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/no other rank is working/),
  });
});
