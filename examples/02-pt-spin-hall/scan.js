import { hallConductivity } from '@hall/kubo/node';
import { bundledModel } from '@hall/wannier/node';

const model = await bundledModel('Pt'); // or: await readModel('path/to/seedname')
const offsets = [-1, -0.5, 0, 0.5, 1];
const { spin } = await hallConductivity(model, {
  responses: ['spin'],
  fermi: offsets,
  relative: true,
  mesh: 48,
  temperature: 300,
  broadening: 0.025,
});

const [x, y, z] = [0, 1, 2];
offsets.forEach((offset, level) => {
  const [value, error] = [spin.value, spin.error].map((tensors) => tensors[level][z][x][y].toFixed(1));
  console.log(`${offset} eV: ${value} ± ${error} ${spin.unit}`);
});
