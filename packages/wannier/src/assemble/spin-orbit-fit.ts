// The on-site spin-orbit coupling ties the spin to the crystal's axes. Its part of H is the one that is imaginary in the
// orbitals and depends on spin, h·σ′, which exchange cannot give. In the frame G it should be Σ_l ξ_l L⁽ˡ⁾·G σ′/2.
import {
  type AtomicOrbital,
  determinant,
  dot,
  forEachTerm,
  type Mat3,
  mat3,
  type RealSpaceOperator,
  type Vec3,
  vec3,
} from '@hall/core';
import { minus, rounded } from '@hall/core/math';
import { shellsOf } from '../basis/on-site.js';
import { imaginaryMoment, sampleOrbital } from '../basis/sphere.js';
import { contraction, nearestRotation, spinorFrame } from '../basis/spin-frame.js';

/** In eV: a smaller ‖h‖ may be noise. */
const LEAST_COUPLING = 1e-3;

/** The coupling of one l bears its orbitals out if the misfit of the whole shell is below this share of it. */
const CONFIRMING = 0.05;

export interface ShellCoupling {
  /** ‖h‖² */
  readonly total: number;
  /** For each l, ⟨L_a, h_b⟩/‖L‖ and the functions that have this l alone. */
  readonly parts: readonly { readonly overlap: Mat3; readonly functions: readonly number[] }[];
}

/** For each shell, the two spins of each of its orbitals. */
function pairedShells(basis: readonly AtomicOrbital[]): (readonly [number, number])[][] {
  const label = ({ l, mr, axes, spin }: AtomicOrbital): string => [l, mr, axes, spin?.axis].join();
  return shellsOf(basis).map((members) =>
    members.flatMap((up) => {
      const down = members.find(
        (index) => !basis[index].spin?.up && label(basis[index]) === label(basis[up]),
      );
      const sharesAxis = String(basis[up].spin?.axis) === String(basis[members[0]].spin?.axis);
      return basis[up].spin?.up && down !== undefined && sharesAxis ? [[up, down] as const] : [];
    }),
  );
}

/** The elements of H between functions on one site, by row · size + column. */
function onSiteElements(
  basis: readonly AtomicOrbital[],
  hamiltonian: RealSpaceOperator,
): Map<number, [number, number]> {
  const elements = new Map<number, [number, number]>();
  const steps = basis.flatMap((a) => basis.map((b) => rounded(minus(a.site, b.site))));
  forEachTerm(hamiltonian, (cell, row, column, re, im) => {
    const step = steps[row * basis.length + column];
    if (cell[0] === step[0] && cell[1] === step[1] && cell[2] === step[2])
      elements.set(row * basis.length + column, [re, im]);
  });
  return elements;
}

/** The shells that have a coupling to speak of. */
export function shellCouplings(
  basis: readonly AtomicOrbital[],
  hamiltonian: RealSpaceOperator,
): ShellCoupling[] {
  const shells = pairedShells(basis).filter((pairs) => pairs.length > 1);
  if (shells.length === 0) return [];
  const elements = onSiteElements(basis, hamiltonian);
  const H = (row: number, column: number) => elements.get(row * basis.length + column) ?? [0, 0];
  return shells.flatMap((pairs) => {
    const frame = spinorFrame(basis[pairs[0][0]].spin!.axis);
    const couples = pairs.flatMap((_, i) => pairs.slice(0, i).map((_, j) => [i, j]));
    const h = couples.map(([i, j]) => {
      const [[up, down], [up2, down2]] = [pairs[i], pairs[j]];
      const own: Vec3 = [
        (H(up, down2)[1] + H(down, up2)[1]) / 2,
        (H(up, down2)[0] - H(down, up2)[0]) / 2,
        (H(up, up2)[1] - H(down, down2)[1]) / 2,
      ];
      return vec3((a) => dot(frame[a], own));
    });
    const total = h.reduce((sum, vector) => sum + dot(vector, vector), 0);
    const parts = [1, 2, 3].flatMap((l) => {
      const samples = pairs.map(([up]) => sampleOrbital(basis[up], l));
      const L = couples.map(([i, j]) => vec3((a) => imaginaryMoment(samples[i], samples[j], a)));
      const length = Math.hypot(...L.flat());
      if (length < 1e-6) return [];
      const overlap = mat3((a, b) => L.reduce((sum, moment, at) => sum + moment[a] * h[at][b], 0) / length);
      return [{ overlap, functions: pairs.flat().filter((index) => basis[index].l === l) }];
    });
    return total > LEAST_COUPLING ** 2 && parts.length > 0 ? [{ total, parts }] : [];
  });
}

const overlapsOf = (shells: readonly ShellCoupling[]): Mat3[] =>
  shells.flatMap(({ parts }) => parts.map(({ overlap }) => overlap));

/** The share of ‖h‖² that the best ξ_l leave in this frame. */
export function couplingMisfit(shells: readonly ShellCoupling[], frame: Mat3): number {
  const total = shells.reduce((sum, shell) => sum + shell.total, 0);
  const overlaps = overlapsOf(shells);
  return 1 - overlaps.reduce((sum, overlap) => sum + contraction(overlap, frame) ** 2, 0) / total;
}

/** The least misfit, and its frame. Where L has one component alone, as for px and py, many frames share it. */
export function bestFrame(shells: readonly ShellCoupling[]): { frame?: Mat3; misfit: number } {
  const overlaps = overlapsOf(shells);
  const weights = overlaps.map(
    (overlap) => (determinant(overlap) < 0 ? -1 : 1) * Math.sqrt(contraction(overlap, overlap)),
  );
  const frame = nearestRotation(
    mat3((a, b) => overlaps.reduce((sum, overlap, at) => sum + weights[at] * overlap[a][b], 0)),
  );
  if (frame) return { frame, misfit: Math.max(0, couplingMisfit(shells, frame)) };
  const total = shells.reduce((sum, shell) => sum + shell.total, 0);
  return { misfit: Math.max(0, 1 - weights.reduce((sum, weight) => sum + weight ** 2, 0) / total) };
}

/** The functions whose coupling is ξ L·S in this frame, with the positive ξ of an atom. Another order would not give that. */
export function confirmedFunctions(
  basis: readonly AtomicOrbital[],
  hamiltonian: RealSpaceOperator,
  frame: Mat3,
): number[] {
  return shellCouplings(basis, hamiltonian).flatMap((shell) => {
    const left = couplingMisfit([shell], frame) * shell.total;
    return shell.parts.flatMap(({ overlap, functions }) => {
      const strength = contraction(overlap, frame);
      return strength > 0 && left < CONFIRMING * strength ** 2 ? functions : [];
    });
  });
}
