import { hallConductivity } from '@hall/kubo';
import { parseModel } from '@hall/wannier';

export default async function ([file]) {
  const model = await parseModel([file]);
  const { orbital } = await hallConductivity(model, { mesh: 48, temperature: 300, broadening: 0.025 });
  return orbital.value[0][2][0][1];
}
