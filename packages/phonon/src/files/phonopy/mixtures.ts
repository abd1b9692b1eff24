// In a virtual crystal, VASP gives a force for each constituent of a mixed site, already weighted by its share.
import type { Vec3 } from '@hall/core';
import { total } from '@hall/core/math';
import type { Site } from '../sites.js';
import type { Displacement } from './force-files.js';

/** The site of each such force: species by species, and all its sites for one constituent after another. */
export function sitesOfForces(atoms: readonly Site[], constituents: readonly number[]): number[] {
  const kinds = atoms.map(({ species }, site) => `${species} ${constituents[site]}`);
  return [...new Set(kinds)].flatMap((kind) => {
    const sites = kinds.flatMap((own, site) => (own === kind ? site : []));
    return Array.from({ length: constituents[sites[0]] }, () => sites).flat();
  });
}

export function withSiteForces(displacement: Displacement, sites: readonly number[] = []): Displacement {
  if (sites.length === 0 || displacement.forces.length !== sites.length) return displacement;
  const parts: Vec3[][] = [];
  sites.forEach((site, at) => (parts[site] ??= []).push(displacement.forces[at]));
  return { ...displacement, forces: parts.map(total) };
}
