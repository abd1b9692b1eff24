// What the zone sum itself costs: a nearly free integrand, against a bare loop over the same points.
import { sumOverZone } from '@hall/zone';
import { threadedRunner } from '@hall/zone/node';
import { bestTime } from '../../../tools/testing/index.js';
import { describeMachine } from '../../../tools/testing/peers.js';
import { createIntegrand, taskOf } from '../test/integrands.js';

const task = taskOf('ball', { cost: 25 });
const count = 128 ** 3;
const points = {
  k: Float64Array.from({ length: 3 * count }, (_, at) => (at % 128) / 128),
  weights: new Float64Array(count),
  groups: new Uint8Array(count),
};
const integrand = createIntegrand(task.prepare());
const bare = bestTime(() => integrand.sum(points));

console.log(describeMachine());
console.log(`bare loop  ${((1e9 * bare) / count).toFixed(0)} ns per point`);
for (const threads of [1, 2]) {
  const { timing } = await sumOverZone(task, {
    mesh: [128, 128, 128],
    runner: threadedRunner({ threads, backend: 'wasm' }),
  });
  console.log(
    `threads: ${threads} ${((1e9 * timing.seconds) / count).toFixed(0)} ns per point, ${(timing.seconds / bare).toFixed(2)}× the time`,
  );
}
