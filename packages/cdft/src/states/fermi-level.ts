// One Fermi level for the states, where a calculation has none, or one for each spin.
import { info, InputError, type Note } from '@hall/core';
import { meanOf } from '@hall/core/math';
import type { DftOrbitals, SpinBands } from './types.js';

/** The levels in eV of a run with smearing, one or one for each spin; or else the full bands of each spin. */
export type Filling = { readonly levels: readonly number[] } | { readonly full: readonly number[] };

/** In eV, where no empty band shows the gap. */
const ABOVE_FULL_BANDS = 0.2;

/** In eV. Bands that only touch, as in graphene, still leave the lower ones full. */
const TOUCHING = 1e-3;

/** The top of the full bands and the bottom of the empty ones, for each spin. Bands that overlap are refused. */
export function bandEdges(samples: readonly SpinBands[], full: readonly number[]): number[][] {
  const edges = full.map((count, spin) => {
    const levels = samples.flatMap(({ energies }) => energies[spin]);
    const top = levels.reduce((most, own) => Math.max(most, own[count - 1] ?? -Infinity), -Infinity);
    const bottom = levels.reduce(
      (least, own) => Math.min(least, own[count] ?? top + 2 * ABOVE_FULL_BANDS),
      Infinity,
    );
    return [count > 0 ? top : bottom - 2 * ABOVE_FULL_BANDS, bottom];
  });
  const overlap = Math.max(...edges.map(([low, high]) => low - high));
  if (!(overlap > TOUCHING)) return edges;
  throw new InputError(
    `full and empty bands overlap by ${overlap.toPrecision(2)} eV, so the fixed occupations of the run are wrong`,
    "Use smearing (occupations = 'smearing' with degauss).",
  );
}

function gapLevels(samples: readonly SpinBands[], full: readonly number[], notes: Note[]): number[] {
  const edges = bandEdges(samples, full);
  const [top, bottom] = [
    Math.max(...edges.map(([edge]) => edge)),
    Math.min(...edges.map(([, edge]) => edge)),
  ];
  notes.push(
    info(
      'fermi-level-in-gap',
      'The occupations are fixed, so the Fermi level is put in the gap above the full bands.',
    ),
  );
  return top < bottom ? [(top + bottom) / 2] : edges.map(([low, high]) => (low + high) / 2);
}

/** Two levels are brought together by the uniform field that holds the moment. */
export function withFermiLevel<Bands extends SpinBands & Pick<DftOrbitals, 'probes' | 'notes'>>(
  bands: Bands,
  filling: Filling,
): Bands & { fermiEnergy: number } {
  const { probes } = bands;
  const notes = [...bands.notes];
  const levels =
    'levels' in filling ? filling.levels : gapLevels(probes ? [bands, probes] : [bands], filling.full, notes);
  const mean = meanOf(levels);
  const fermiEnergy = Number(mean.toFixed(6));
  if (levels.length === 1) return { ...bands, fermiEnergy, notes };
  const shifted = ({ energies }: SpinBands) =>
    energies.map((points, spin) => points.map((own) => own.map((energy) => energy + mean - levels[spin])));
  notes.push(
    info(
      'spins-shifted',
      `The total moment is fixed, so the bands of the two spins are shifted by ±${Math.abs(mean - levels[0]).toFixed(4)} eV to share one Fermi level.`,
    ),
  );
  return {
    ...bands,
    fermiEnergy,
    notes,
    energies: shifted(bands),
    ...(probes && { probes: { ...probes, energies: shifted(probes) } }),
  };
}
