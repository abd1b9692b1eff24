import { hallConductivity } from '@hall/kubo/node';
import { readModel } from '@hall/wannier/node';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';

// From a separate NumPy implementation of the working equations.
const expected = JSON.parse(readFileSync(join(import.meta.dirname, 'fixtures/expected.json'), 'utf8'));

/** The references sum the whole zone. Symmetry holds only to within a model's noise, and gets more room. */
async function expectCase(model, entry, backend) {
  await expectWithin(model, entry, { backend }, (value) => 0.5 + 1e-3 * Math.abs(value));
  if (entry.mesh === 16 || backend === 'native')
    await expectWithin(model, entry, { backend, symmetry: false }, () => 0.05);
}

async function expectWithin(model, { charge, spin, orbital, ...settings }, options, tolerance) {
  const result = await hallConductivity(model, { ...settings, ...options });
  const found = {
    charge: result.charge.value.map((tensor) => tensor[0][1]),
    spin: result.spin.value.map((tensor) => tensor[2][0][1]),
    orbital: result.orbital.value.map((tensor) => tensor[2][0][1]),
  };
  for (const [name, values] of Object.entries({ charge, spin, orbital })) {
    values.forEach((value, level) => {
      const label = `${name}, ${JSON.stringify(settings)}, level ${level}`;
      expect(Math.abs(found[name][level] - value), label).toBeLessThan(tolerance(value));
    });
  }
}

describe.each(['wasm', 'native'])('%s', (backend) => {
  test.for(['Pt', 'Cu', 'Fe'])("Wannier90's %s has the reference conductivities", async (name) => {
    const model = await wannier90Model(name);
    for (const entry of expected[name].cases.filter(({ mesh }) => mesh === 16))
      await expectCase(model, entry, backend);
  });
});

test.for(Object.keys(expected))(
  'the Wannier90 files of %s give every reference case',
  async (name, context) => {
    needReferenceData(context);
    const model = await readModel(referencePath('wannier', name), { checkpoint: false });
    for (const backend of ['wasm', 'native']) {
      for (const entry of expected[name].cases) await expectCase(model, entry, backend);
    }
  },
);

test('the anomalous Hall vector of Fe is that of postw90', async (context) => {
  needReferenceData(context);
  const postw90 = JSON.parse(readFileSync(referencePath('wannier/expected-postw90.json'), 'utf8'));
  const [sigma] = (
    await hallConductivity(await readModel(referencePath('wannier/Fe-small/Fe_tb.dat.gz')), { mesh: 16 })
  ).charge.value;
  [sigma[1][2], sigma[2][0], sigma[0][1]].forEach((value, axis) =>
    expect(Math.abs(value - postw90['Fe-small anomalous'].yz_zx_xy[axis])).toBeLessThan(0.05),
  );
});
