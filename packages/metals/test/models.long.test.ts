import { BOHR } from '@hall/core';
import { hallConductivity } from '@hall/kubo';
import { readyMetal, readyMetals } from '@hall/metals/node';
import { readModel } from '@hall/wannier/node';
import { expect, test } from 'vitest';
import { operationsOf } from '../scripts/pack-row.js';

// Packing checks every row. Here one of each kind stands for them, since reading one takes seconds.
const kinds = new Map(readyMetals().map((metal) => [metal.lattice + metal.order, metal]));

test.for([...kinds.values()])(
  '$name has the cell, the operators and the whole symmetry of its row',
  async (metal) => {
    const model = await readModel(metal.file);
    const { lattice, a, c, element, label, order } = metal;
    const [u, v, w] = model.lattice;
    const volume = Math.abs(
      u.reduce(
        (sum, x, i) => sum + x * (v[(i + 1) % 3] * w[(i + 2) % 3] - v[(i + 2) % 3] * w[(i + 1) % 3]),
        0,
      ),
    );
    const perAtom = a * a * c * BOHR ** 3 * { bcc: 1 / 2, fcc: 1 / 4, hcp: 3 ** 0.5 / 4 }[lattice];
    expect(volume / model.atoms.length).toBeCloseTo(perAtom, 5);
    expect([model.name, model.atoms[0].species]).toEqual([label, element]);
    expect([model.spin.source, model.orbital.source]).toEqual(['supplied', 'supplied']);

    const { symmetry, orbital, notes } = await hallConductivity(model, {
      mesh: 4,
      temperature: 300,
      broadening: 0.1,
    });
    expect(symmetry.operations).toBe(operationsOf(metal));
    expect(symmetry.forbidden.includes('charge')).toBe(order !== 'ferromagnetic');
    expect(orbital.modelError[0][1][2][0]).toBeGreaterThan(0);
    expect(notes.filter(({ level }) => level === 'warning')).toEqual([]);
  },
);

// The paper's program is all-electron, and shares nothing with hall. docs/metals.md lists the rows that differ.
test.for(['W', 'Cu', 'V', 'Ti', 'Cr-AF'])("%s has the paper's values", async (name) => {
  const { file, paper } = readyMetal(name);
  const { temperature, broadening } = paper;
  const result = await hallConductivity(await readModel(file), { mesh: 48, temperature, broadening });
  for (const [response, margin] of Object.entries({ spin: 35, orbital: 200 }))
    expect(Math.abs(result[response].value[0][1][2][0] - paper[response]), response).toBeLessThan(
      Math.max(margin, 0.1 * Math.abs(paper[response])),
    );
});
