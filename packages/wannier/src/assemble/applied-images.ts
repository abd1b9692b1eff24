// With write_ndegen_applied, Wannier90 divides by the weights and moves each element to its images before it writes.
// What hall would otherwise mend in the images can then only be refused.
import { info, InputError, norm, type Vec3 } from '@hall/core';
import { minus } from '@hall/core/math';
import { mendBranches } from './branches.js';
import { sitesOf, unguidedSites } from './centres.js';
import { shiftOf } from './mesh.js';
import type { Geometry } from './nearest-images.js';
import type { FileContents } from './read-files.js';

/** In Å. */
const MOVED = 0.01;

const REMEDY = 'Write the files without write_ndegen_applied, or name the .chk file.';

export const IMAGES_APPLIED_NOTE = info(
  'wsvec-applied',
  'Hoppings stay in the cells of the file, as write_ndegen_applied has put them on their images.',
);

/** The mesh of a run that applied its images, if the .win file gives it. */
export function appliedMesh(contents: FileContents, geometry: Geometry): Vec3 | undefined {
  const { hamiltonian, win, position, listedCentres, imagesApplied } = contents;
  if (!win?.mesh || !(imagesApplied ?? win.entries.logical('write_ndegen_applied'))) return undefined;
  const { file } = hamiltonian;
  if (win.useImages !== false && shiftOf(win.mesh, win)) {
    throw new InputError('the images were applied on a mesh without Γ, where each needs a phase', REMEDY, {
      file,
    });
  }
  const sites = (position ? sitesOf : unguidedSites)(win, geometry.lattice);
  const listed = position && !win.centresMovedHome ? listedCentres : undefined;
  const { centres } = mendBranches({ ...geometry, file, mesh: win.mesh }, { sites, listed });
  const moved = centres.findIndex((centre, n) => norm(minus(centre, geometry.centres[n])) > MOVED);
  if (moved < 0) return win.mesh;
  throw new InputError(
    `the images were applied for a centre of function ${moved + 1} that is on a wrong branch of the logarithm`,
    REMEDY,
    { file },
  );
}
