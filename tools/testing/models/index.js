// Pt, Cu and Fe as Wannier90 gives them: with on-site S and L, and with only part of the cubic symmetry.
// Independent programs have their responses.
import { readModel } from '@hall/wannier/node';
import { join } from 'node:path';

export const wannier90File = (name) => join(import.meta.dirname, `${name}.hall`);

export const wannier90Model = (name) => readModel(wannier90File(name));
