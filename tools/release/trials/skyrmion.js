import { doubleExchangeModel, spinTexture, topologicalHall } from '@hall/skyrmion';

export default async function () {
  const electrons = doubleExchangeModel('triangular', { coupling: 5 });
  const texture = spinTexture(electrons, 6, { kind: 'triple-q', m0: 1 });
  const { charge } = await topologicalHall(electrons, texture, { mesh: 24, fermi: -8.7 });
  return charge.value[0][0][1];
}
