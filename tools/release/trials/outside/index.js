import { sumOverZone } from '@hall/zone';
import { threadedRunner } from '@hall/zone/node';
import { createIntegrand } from './integrand.js';

export function fourthMoment(options) {
  const task = {
    createIntegrand,
    module: import.meta.resolve('./integrand.js'),
    prepare: () => ({}),
    components: 1,
    cost: 5,
    bytes: { shared: 0, perThread: 0 },
  };
  return sumOverZone(task, { mesh: [80, 80, 80], runner: threadedRunner(options) });
}
