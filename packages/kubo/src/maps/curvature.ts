// Where in the zone a Hall response comes from.
import { type BlochModel, dot, InputError, toCartesian, vec3, withoutUndefined } from '@hall/core';
import { isVec3 } from '@hall/core/math';
import { parseOptions } from '@hall/core/options';
import { isolatedAxes } from '../sheet.js';
import { alignPlane } from './aligned-axes.js';
import { FermiContour } from './contour.js';
import { withConductivity } from './integral.js';
import {
  CURVATURE_GRID_OPTIONS,
  CURVATURE_OPTIONS,
  CURVATURE_PLANE_OPTIONS,
  type CurvatureGridOptions,
  type CurvatureOptions,
  type CurvaturePlaneOptions,
  meshCounts,
  resolveMap,
} from './options.js';
import { choosePlane } from './plane-geometry.js';
import { checkSize, type Points, sampleCurvature } from './sample.js';
import type { CurvatureGrid, CurvaturePath, CurvaturePlane, KPath, PlanePoint } from './types.js';
import { zoneOutlines } from './zone-outlines.js';

/** The zones that a plane shows are looked for at this many points along each vector. */
const ZONE_PROBES = 17;

/** The charge, spin and orbital curvature of each band, and the sum over the occupied ones, at any k-points. */
export async function curvatureAlongPath(
  model: BlochModel,
  path: KPath,
  options: CurvatureOptions = {},
): Promise<CurvaturePath> {
  const map = resolveMap(model, parseOptions(CURVATURE_OPTIONS, options), 'all');
  const { kPoints, distances, ticks } = path ?? {};
  if (!Array.isArray(kPoints) || kPoints.length === 0 || !Array.from(kPoints).every(isVec3)) {
    throw new InputError(
      'the path has no k-points, or one that is not three finite numbers',
      'Give the result of bandPath, or reduced coordinates as in { kPoints: [[0, 0, 0], [0.5, 0, 0]] }.',
    );
  }
  const points: Points = { count: kPoints.length, place: (point, out, at) => out.set(kPoints[point], at) };
  const curvature = await sampleCurvature(model, map, points, options);
  return {
    schema: 'hall/curvature-path/1',
    ...withoutUndefined({ kPoints, distances, ticks }),
    ...curvature,
  };
}

/** The curvature on a plane, with the Fermi contour and the outline of the zone. */
export async function curvatureOnPlane(
  model: BlochModel,
  options: CurvaturePlaneOptions = {},
): Promise<CurvaturePlane> {
  const parsed = parseOptions(CURVATURE_PLANE_OPTIONS, options);
  const map = resolveMap(model, parsed);
  const { normalAxis, fermi } = map.request;
  const [n1, n2] = meshCounts(parsed.mesh, 2);
  checkSize(n1 * n2, map);
  const plane = choosePlane(model, options, normalAxis);
  const { basis, place } = alignPlane(plane);
  const contour = new FermiContour([n1, n2], plane.periodic, model.centres.length, fermi[0]);
  const points: Points = {
    count: n1 * n2,
    basis,
    place: (point, out, at) => place((point % n1) / n1, Math.floor(point / n1) / n2, out, at),
    see: (point, energies) => contour.see(point, energies),
  };
  const sampled = await sampleCurvature(model, map, points, options);
  const coversZone = normalAxis !== undefined && plane.periodic;
  const curvature = coversZone
    ? await withConductivity(model, sampled, Math.min(n1, n2), map, options)
    : sampled;

  const { origin, vectors, axes, offset } = plane;
  const reciprocal = curvature.conventions.reciprocalLattice.value;
  const inFrame = (s: number, t: number): PlanePoint => {
    const k = toCartesian(toCartesian([1, s, t], [origin, ...vectors]), reciprocal);
    return [dot(k, axes[0]), dot(k, axes[1])];
  };
  const steps = Array.from({ length: ZONE_PROBES }, (_, i) => i / (ZONE_PROBES - 1));
  const probes = steps.flatMap((s) => steps.map((t) => inFrame(s, t)));
  const lines = contour
    .lines()
    .map(({ band, points }) => ({ band, points: points.map(([i, j]) => inFrame(i / n1, j / n2)) }));
  return {
    schema: 'hall/curvature-plane/1',
    plane,
    mesh: [n1, n2],
    ...curvature,
    fermiContour: { unit: '1/Å', value: lines },
    zoneOutlines: { unit: '1/Å', value: zoneOutlines(reciprocal, axes, offset.value, probes) },
  };
}

/** The curvature on the Γ-centred mesh of `hallConductivity`. */
export async function curvatureOnGrid(
  model: BlochModel,
  options: CurvatureGridOptions = {},
): Promise<CurvatureGrid> {
  const parsed = parseOptions(CURVATURE_GRID_OPTIONS, options);
  const map = resolveMap(model, parsed);
  if (map.request.normalAxis !== undefined) {
    throw new InputError(
      'the zone of a sheet is a plane, not a volume',
      'Use hall curvature plane, or curvatureOnPlane.',
    );
  }
  const counts = meshCounts(parsed.mesh, 3);
  const [n1, n2, n3] = counts;
  const points: Points = {
    count: n1 * n2 * n3,
    place(point, out, at) {
      out[at] = (point % n1) / n1;
      out[at + 1] = (Math.floor(point / n1) % n2) / n2;
      out[at + 2] = Math.floor(point / (n1 * n2)) / n3;
    },
  };
  const sampled = await sampleCurvature(model, map, points, options);
  const mesh = vec3((axis) => counts[axis]);
  // One point along an axis with hopping leaves the error unknown.
  const isUnsampled = mesh.some((count, axis) => count === 1 && !isolatedAxes(model).includes(axis));
  const curvature = isUnsampled ? sampled : await withConductivity(model, sampled, mesh, map, options);
  return { schema: 'hall/curvature-grid/1', mesh, ...curvature };
}
