// Writes {Pt,Cu,Fe}.hall of this folder from Wannier90 files made by make-model.sh with MESH 8.
// Usage: node pack.js FOLDER, where FOLDER holds the subfolders Pt, Cu and Fe.
import { join } from 'node:path';
import { writeFileAtomically } from '@hall/core/node';
import { encodeModel } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';

/** In eV and Å. The errors of some 10⁴ elements then add up to under 10⁻⁶ eV in a band. */
const RESOLUTION = 1e-8;

/** Special points in units of 2π/a along the cubic axes, and the usual tour through them. */
const FCC = {
  points: { Γ: [0, 0, 0], X: [0, 1, 0], W: [0.5, 1, 0], K: [0.75, 0.75, 0], L: [0.5, 0.5, 0.5] },
  tour: 'ΓXWLΓK',
};
const BCC = {
  points: { Γ: [0, 0, 0], H: [0, 1, 0], N: [0.5, 0.5, 0], P: [0.5, 0.5, 0.5] },
  tour: 'ΓHNΓPH',
};
const ZONES = { Pt: FCC, Cu: FCC, Fe: BCC };

/** In both lattices every component of a primitive vector is 0 or ±a/2. */
function pathThrough({ points, tour }, lattice) {
  const stops = [...tour].map((label) => ({
    label,
    k: lattice.map((row) => row.reduce((sum, x, axis) => sum + (Math.sign(x) / 2) * points[label][axis], 0)),
  }));
  return stops.slice(1).map((to, i) => ({ from: stops[i], to }));
}

const [folder] = process.argv.slice(2);
if (!folder) {
  console.error('Usage: node pack.js FOLDER');
  process.exit(2);
}
for (const name of Object.keys(ZONES)) {
  const model = await readModel(join(folder, name, name));
  const path = pathThrough(ZONES[name], model.lattice);
  const bytes = await encodeModel({ ...model, path }, { resolution: RESOLUTION });
  await writeFileAtomically(join(import.meta.dirname, `${name}.hall`), bytes);
  console.log(`${name}.hall: ${(bytes.length / 1e6).toFixed(2)} MB`);
}
