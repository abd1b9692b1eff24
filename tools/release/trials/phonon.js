import { buildPhononModel, phononHall } from '@hall/phonon';

export default async function () {
  const stiffness = { longitudinal: 0.144, transverse: 0.036 };
  // prettier-ignore
  const honeycomb = buildPhononModel({
    lattice: [[Math.sqrt(3), 0], [Math.sqrt(3) / 2, 1.5]],
    atoms: [[0, 0], [-1 / 3, 2 / 3]].map((position) => ({ position, mass: 1 })),
    springs: [[0, 0], [0, -1], [1, -1]].map((cell) => ({ from: 0, to: 1, cell, stiffness })),
    pinning: 0.0144,
    inPlane: true,
  });
  // prettier-ignore
  const coupling = Array(2).fill([[0, 1e13], [-1e13, 0]]);
  const { kappa } = await phononHall(honeycomb, { coupling, eta: 0, mesh: 48, temperature: 300 });
  return kappa.value[0][0][1];
}
