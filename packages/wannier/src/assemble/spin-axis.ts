// The frame in which the files hold spin: from the user, from VASP's files and from the spin-orbit coupling.
import {
  type AtomicOrbital,
  InputError,
  type Mat3,
  mat3,
  matrixProduct,
  norm,
  transpose,
  type Vec3,
  vec3,
} from '@hall/core';
import { minus, unit, unitMatrix } from '@hall/core/math';
import { degreesApart, saxisFrame } from '../basis/spin-frame.js';
import type { SeedOptions } from '../files/dft-run.js';
import { betterBasis, type Hoppings } from './hopping-fit.js';
import { bestFrame, couplingMisfit, type ShellCoupling, shellCouplings } from './spin-orbit-fit.js';
import type { Orbitals } from './types.js';

/**
 * Misfits of ξ L·S, which are below 0.01 for projected functions of real metals: up to which it shows the frame at all,
 * and well enough to take it from there; from which localised functions count as mixed; and the excess over the least
 * that a frame may have, which is that of a turn by 4°.
 */
const MISFIT = { shows: 0.25, settles: 0.05, mixed: 0.1, excess: 0.003 };

const GIVE_AXIS = 'Give the axis of quantisation with `spinAxis`.';

export interface SpinFrame {
  /** Absent where it is in doubt. */
  readonly frame?: Mat3;
  /** Where it comes from, or else why there is none and what to do. */
  readonly reason: string;
  /** Whether the spin-orbit coupling bears it out. */
  readonly tested?: boolean;
  /** Why the functions may not be the orbitals that the projections name. */
  readonly orbitalDoubt?: string;
  /** Whether the functions are so unlike those orbitals that their coupling says nothing of the frame. */
  readonly mixed?: boolean;
}

export const axisOf = (frame: Mat3): Vec3 => vec3((a) => frame[a][2]);

export const showAxis = (axis: Vec3): string => axis.map((value) => Number(value.toFixed(4)) + 0).join(',');

/** The frame that the user or VASP's files state. */
export function statedFrame({ spinAxis, surroundings }: SeedOptions): SpinFrame {
  if (spinAxis) return { frame: saxisFrame(spinAxis), reason: 'as declared' };
  const stated =
    surroundings?.statements.flatMap(({ axis, ...rest }) => (axis ? [{ ...rest, axis: unit(axis) }] : [])) ??
    [];
  const tilted = stated.find(({ axis }) => axis[2] < 1 - 1e-12);
  if (!tilted) return { frame: unitMatrix(), reason: 'as is usual' };
  const rival = stated.find(({ axis }) => norm(minus(axis, tilted.axis)) > 1e-4);
  if (rival) return { reason: `${tilted.file} and ${rival.file} differ in SAXIS. ${GIVE_AXIS}` };
  if (tilted.own) return { frame: saxisFrame(tilted.axis), reason: `as SAXIS of ${tilted.file} says` };
  return {
    reason: `${tilted.file} has SAXIS along ${showAxis(tilted.axis)}, and may be of another seed. ${GIVE_AXIS}`,
  };
}

/** The simplest frame that fits about as well as the best: that of a round SAXIS, of any SAXIS, or a swap of axes. */
function tidied(shells: readonly ShellCoupling[], best: Mat3, least: number): Mat3 {
  const axis = axisOf(best);
  const longest = Math.max(...axis.map(Math.abs));
  const round = vec3((a) => Math.round((12 * axis[a]) / longest) + 0);
  const swap = mat3((a, b) => Math.round(best[a][b]) + 0);
  const isSwap = swap.every((row) => norm(row) === 1) && degreesApart(swap, best) < 10;
  const simple = [...(isSwap ? [swap] : []), saxisFrame(round), saxisFrame(axis)];
  return simple.find((frame) => couplingMisfit(shells, frame) <= 2 * least + 1e-10) ?? best;
}

/** Turning the orbitals back would fit the coupling as well as turning the spin. Only the hoppings tell which it is. */
function orbitalsAreRight(
  basis: readonly AtomicOrbital[],
  frame: Mat3,
  stated: Mat3,
  model: Hoppings,
): boolean {
  const turn = matrixProduct(frame, transpose(stated));
  const turned = basis.map((orbital) => ({ ...orbital, axes: matrixProduct(orbital.axes, turn) }));
  return betterBasis(basis, turned, model) === basis;
}

/** `mixable` says that the functions were localised, so that a coupling of another form counts against them. */
export function findSpinFrame(
  { basis: { value: basis }, doubt: orbitalDoubt }: Orbitals,
  model: Hoppings,
  options: SeedOptions,
  mixable: boolean,
): SpinFrame {
  const stated = statedFrame(options);
  const shells = basis ? shellCouplings(basis, model.hamiltonian) : [];
  if (shells.length === 0) return stated;
  if (orbitalDoubt)
    return options.trust?.includes('orbital') ? stated : { reason: orbitalDoubt, mixed: true };
  const doubt = (why: string): SpinFrame => {
    const reason = `${why}. Check the order and axes of the \`projections\`.`;
    return { reason: options.spinAxis ? reason : `${reason} ${GIVE_AXIS}`, orbitalDoubt: reason };
  };
  const best = bestFrame(shells);
  const fits = (frame: Mat3) => couplingMisfit(shells, frame) <= 2 * best.misfit + MISFIT.excess;
  const common = best.frame ?? stated.frame ?? unitMatrix();
  const strays = (shell: ShellCoupling): boolean => {
    const own = bestFrame([shell]);
    return (
      own.frame !== undefined && own.misfit < MISFIT.settles && couplingMisfit([shell], common) > MISFIT.shows
    );
  };
  if (shells.some(strays)) return doubt('the spin-orbit coupling shows different frames on different atoms');
  if (mixable && best.misfit > MISFIT.mixed) {
    const reason =
      'localisation has mixed the functions, whose spin-orbit coupling is not that of their projections. ' +
      'Run Wannier90 with num_iter = 0.';
    return { reason, orbitalDoubt: reason, mixed: true };
  }
  if (best.misfit > MISFIT.shows) return stated;
  if (stated.frame && fits(stated.frame)) return { ...stated, tested: true };

  const shown = fits(unitMatrix())
    ? unitMatrix()
    : best.frame && best.misfit < MISFIT.settles && tidied(shells, best.frame, best.misfit);
  const isUsual = shown && degreesApart(shown, unitMatrix()) < 1e-3;
  if (!shown || !(isUsual || orbitalsAreRight(basis!, shown, stated.frame ?? unitMatrix(), model))) {
    const found = doubt('the spin-orbit coupling shows that the spins or the orbitals are not as stated');
    return options.spinAxis ? { ...stated, orbitalDoubt: found.orbitalDoubt } : found;
  }
  if (options.spinAxis) {
    throw new InputError(
      `the spin-orbit coupling shows another frame than that of the spin axis ${showAxis(options.spinAxis)}; its z lies along ${showAxis(axisOf(shown))}`,
      'Drop `spinAxis`.',
    );
  }
  return { frame: shown, reason: 'as the spin-orbit coupling shows', tested: true };
}
