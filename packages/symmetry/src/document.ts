import { type Mat3, norm, type Note, type Structure, type Vec3, vec3, warning } from '@hall/core';
import { total } from '@hall/core/math';
import { hallVectors } from './allowed-tensor.js';
import type { CrystalSymmetry } from './groups/types.js';
import { irreducibleMesh } from './irreducible-mesh.js';
import type { SpaceOperation } from './operation.js';
import { type StandardPath, standardPath } from './paths/standard-path.js';
import { spinHallForm, type SpinHallForm } from './spin-hall-form.js';

export interface MeshCounts {
  readonly mesh: Vec3;
  readonly shift: Vec3;
  /** Orbits under the magnetic group. */
  readonly magnetic: number;
  readonly meshInvariant: boolean;
  /** Orbits under the parent group with k → −k. */
  readonly nonmagnetic: number;
}

/** What `hall symmetry --json` prints. Counts and coordinates refer to the cell as given; moments are in μB. */
export interface SymmetryDocument {
  readonly schema: 'hall/symmetry/1';
  readonly structure?: string;
  readonly lattice: Mat3;
  readonly atoms: number;
  readonly magneticAtoms: number;
  readonly kZero: boolean;
  readonly largestMoment: number;
  /** Only for collinear moments without a direction: that for which the vectors, groups and tensors hold. */
  readonly assumedMomentDirection?: Vec3;
  readonly netMoment: Vec3;
  readonly parentSpaceGroup: {
    readonly number: number;
    readonly symbol: string;
    readonly pointGroup: string;
  };
  readonly magneticSpaceGroup: {
    readonly bns: string;
    readonly uni: number;
    readonly type: 1 | 2 | 3 | 4;
    readonly operations: number;
    readonly primed: number;
  };
  readonly magneticPointGroup: { readonly symbol: string; readonly order: number };
  readonly hallVectors: Vec3[];
  readonly spinHallTEven: SpinHallForm;
  readonly spinHallTOdd: SpinHallForm;
  /** One entry for each mesh asked for, as has `irreducibleMeshes`. */
  readonly kPoints: MeshCounts[];
  readonly irreducibleMeshes: { readonly kPoints: Vec3[]; readonly weights: number[] }[];
  readonly bandPath: StandardPath;
  readonly operations: readonly SpaceOperation[];
  readonly settings: CrystalSymmetry['settings'];
  readonly notes: readonly Note[];
}

/** The groups of a structure, the tensors that they allow, and the irreducible points of some meshes. */
export function symmetryDocument(
  { name, lattice, atoms, moments = [] }: Structure,
  symmetry: CrystalSymmetry,
  meshes: readonly (number | Vec3)[] = [],
  shift: Vec3 = [0, 0, 0],
): SymmetryDocument {
  const { parentSpaceGroup: parent, magneticSpaceGroup, magneticPointGroup } = symmetry;
  const { bns, uni, type, operations } = magneticSpaceGroup;
  const sizes = moments.map(norm).filter((size) => size > 1e-9);
  const grey = parent.operations.flatMap((operation) => [operation, { ...operation, timeReversal: true }]);
  const reduced = meshes.map((mesh) => irreducibleMesh(operations, mesh, { shift }));
  const kPoints = meshes.map((mesh, i) => ({
    mesh: typeof mesh === 'number' ? vec3(() => mesh) : mesh,
    shift,
    magnetic: reduced[i].kPoints.length,
    meshInvariant: reduced[i].invariant,
    nonmagnetic: irreducibleMesh(grey, mesh, { shift }).kPoints.length,
  }));
  const broken = kPoints
    .filter(({ meshInvariant }) => !meshInvariant)
    .map(({ mesh }) =>
      warning(
        'mesh-not-invariant',
        `The mesh ${mesh.join('×')} is not symmetric, so a sum on it can give components that the group forbids.`,
      ),
    );
  const undirected = symmetry.notes.some(({ code }) => code === 'moment-direction-assumed');
  return {
    schema: 'hall/symmetry/1',
    structure: name,
    lattice,
    atoms: atoms.length,
    magneticAtoms: sizes.length,
    kZero: symmetry.kZero,
    largestMoment: sizes.reduce((most, size) => Math.max(most, size), 0),
    ...(undirected && { assumedMomentDirection: [0, 0, 1] }),
    netMoment: total(moments),
    parentSpaceGroup: { number: parent.number, symbol: parent.symbol, pointGroup: parent.pointGroup },
    magneticSpaceGroup: {
      bns,
      uni,
      type,
      operations: operations.length,
      primed: operations.filter(({ timeReversal }) => timeReversal).length,
    },
    magneticPointGroup: { symbol: magneticPointGroup.symbol, order: magneticPointGroup.operations.length },
    hallVectors: hallVectors(magneticPointGroup),
    spinHallTEven: spinHallForm(magneticPointGroup, 1),
    spinHallTOdd: spinHallForm(magneticPointGroup, -1),
    kPoints,
    irreducibleMeshes: reduced.map(({ kPoints, weights }) => ({ kPoints, weights })),
    bandPath: standardPath(lattice, {
      primitiveCell: magneticPointGroup.lattice,
      tolerance: Math.min(0.01, symmetry.settings.tolerance / Math.min(...lattice.map(norm))),
    }),
    operations,
    settings: symmetry.settings,
    notes: [...symmetry.notes, ...broken],
  };
}
