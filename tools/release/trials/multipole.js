import { decomposeOrder } from '@hall/multipole';

export default async function () {
  // prettier-ignore
  const { multipoles } = await decomposeOrder({
    lattice: [[3.77, 0, 0], [0, 3.77, 0], [0, 0, 3.77]],
    atoms: [[0, 0, 0], [0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]].map((position, atom) => ({ species: atom ? 'Mn' : 'Ir', position })),
    moments: [[0, 0, 0], [-2, 1, 1], [1, -2, 1], [1, 1, -2]],
  });
  return multipoles[0].lowestMT;
}
