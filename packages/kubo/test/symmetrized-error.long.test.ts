import { hallConductivity } from '@hall/kubo';
import { symmetrizeModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { haldane } from './models.js';

test.each([0.0005, 0.01])(
  'a flux of %d eV keeps its quantum, or has it in the errors if it is averaged away',
  async (t2) => {
    const plain = haldane(t2, 0);
    const axes = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
    const basis = [1 / 3, 2 / 3].map((x) => ({ site: [x, x, 0], l: 0, mr: 1, shell: 0, axes }));
    const chargeOf = async (options) =>
      (await hallConductivity((await symmetrizeModel({ ...plain, basis }, options)).model)).charge;
    expect(Math.abs((await chargeOf({})).value[0][0][1])).toBeCloseTo(1, 1);
    const [value, error, modelError] = await chargeOf({ threshold: 0.08 }).then((sigma) =>
      [sigma.value, sigma.error, sigma.modelError].map((tensor) => tensor[0][0][1]),
    );
    expect(value).toBeCloseTo(0, 9);
    expect(2 * (error + modelError)).toBeGreaterThan(1);
  },
);
