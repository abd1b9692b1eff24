// Whether the .win and .eig files belong to the run that wrote the checkpoint.
import { InputError, vec3 } from '@hall/core';
import { vectorOf, wordsOf } from '@hall/core/formats';
import { isWhole, minus } from '@hall/core/math';
import { SAME_RUN } from '../files/matrix-table.js';
import { indicesOf, type Win } from '../files/win.js';
import type { Checkpoint } from './chk.js';
import type { Energies } from './eig.js';

/** In eV: how far a repeated DFT run may move a band across the edge of a window. */
const EDGE = 1e-3;

/** A frozen state lies wholly in the space of the functions. */
const FROZEN_WEIGHT = 0.999;

export function checkWin(win: Win, checkpoint: Checkpoint): void {
  const { entries } = win;
  const { file, mesh } = checkpoint;
  const excluded = entries.keyword('exclude_bands');
  const listed = entries.block('kpoints')?.lines;
  const ascending = (numbers: readonly number[]) => numbers.toSorted((a, b) => a - b).join(' ') || 'none';
  const claims = {
    num_wann: [win.size, checkpoint.size],
    num_bands: [entries.number('num_bands'), checkpoint.bands],
    mp_grid: [win.mesh?.join(' '), mesh.counts.join(' ')],
    exclude_bands: [
      excluded && ascending(indicesOf(excluded, 'exclude_bands').map((index) => index + 1)),
      ascending(checkpoint.excluded),
    ],
    kpoints: [listed?.length ? `${listed.length} points` : undefined, `${checkpoint.points} points`],
  };
  for (const [name, [stated, stored]] of Object.entries(claims)) {
    if (stated === undefined || stated === stored) continue;
    throw new InputError(`${name} gives ${stated}, but ${file} has ${stored}`, SAME_RUN, {
      file: win.file,
      line: win.lineOf(name),
    });
  }
  listed?.forEach((line, point) => {
    const k = vectorOf(wordsOf(line.text).slice(0, 3), 'a k-point', line);
    if (isWhole(minus(k, mesh.kPoints[point]), 1e-5)) return;
    const stored = vec3((axis) => Number(mesh.kPoints[point][axis].toFixed(6)));
    throw new InputError(`k-point ${point + 1} is ${stored.join(' ')} in ${file}`, SAME_RUN, line);
  });
}

function weightOf({ gauge }: Checkpoint, point: number, band: number): number {
  const { data, rows } = gauge[point];
  let weight = 0;
  for (let at = 2 * band; at < data.length; at += 2 * rows) weight += data[at] ** 2 + data[at + 1] ** 2;
  return weight;
}

/** The checkpoint shows which bands were in the outer window and which were frozen, and the energies must agree. */
export function checkWindows(file: string, energies: Energies, checkpoint: Checkpoint, win?: Win): void {
  const { windows } = checkpoint;
  const entries = win?.entries;
  // These choose the bands by more than their energy.
  if (!windows || entries?.number('dis_spheres_num') || entries?.logical('dis_froz_proj')) return;
  const inside = energies.flatMap((ofPoint, point) => windows[point].map((band) => ofPoint[band]));
  const outer = [
    entries?.number('dis_win_min') ?? inside.reduce((a, b) => Math.min(a, b)),
    entries?.number('dis_win_max') ?? inside.reduce((a, b) => Math.max(a, b)),
  ];
  const frozen = [entries?.number('dis_froz_min') ?? outer[0], entries?.number('dis_froz_max') ?? -Infinity];
  const depthIn = ([from, to]: number[], energy: number): number => Math.min(energy - from, to - energy);
  energies.forEach((ofPoint, point) => {
    const window = new Set(windows[point]);
    ofPoint.forEach((energy, band) => {
      const depth = depthIn(outer, energy);
      let fault: string | undefined;
      if (window.has(band) ? depth < -EDGE : depth > EDGE) {
        fault = `${depth > 0 ? 'inside' : 'outside'} the outer window`;
      } else if (
        depthIn(frozen, energy) > EDGE &&
        depth > 0 &&
        weightOf(checkpoint, point, band) < FROZEN_WEIGHT
      ) {
        fault = 'inside the frozen window';
      }
      if (!fault) return;
      throw new InputError(
        `band ${band + 1} of k-point ${point + 1}, at ${energy.toFixed(3)} eV, lies ${fault}` +
          `${win ? ` of ${win.file}` : ''}, but did not when ${checkpoint.file} was written`,
        `${SAME_RUN} ${win ? 'If you changed the windows, run Wannier90 again.' : 'If it used dis_spheres, supply its .win file.'}`,
        { file },
      );
    });
  });
}
