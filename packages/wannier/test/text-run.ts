// The text files that Wannier90 would write for a run of checkpoint-run.ts, with its branches and its damping.
import { type BlochModel, forEachTerm, norm, toCartesian, type Vec3, vec3 } from '@hall/core';
import { cellsWithin, minus, plus } from '@hall/core/math';
import { parseModel } from '@hall/wannier';
import { filesOf, makeRun, type RunSettings } from './checkpoint-run.js';
import { sourcesOf, wannierText } from './support.js';

export const centresText = (centres: readonly Vec3[]) =>
  `${centres.length}\ncentres\n${centres.map((centre) => `X ${centre.join(' ')}\n`).join('')}`;

/** `_centres.xyz` and `_wsvec.dat` have the true centres, as with guiding_centres. */
export async function textRun(settings: RunSettings) {
  const { mesh = [3, 4, 3] } = settings;
  const run = makeRun(settings);
  const checkpoint = filesOf(run);
  delete checkpoint['x.spn'];
  const keywords = 'transl_inv = true\nuse_ws_distance = false\n';
  const model = await parseModel(sourcesOf({ ...checkpoint, 'x.win': keywords + run.win }));
  const { tb, hr, r } = wannierText(model, mesh);
  const periods = cellsWithin(2).map((step) => vec3((axis) => step[axis] * mesh[axis]));
  let wsvec = '## images\n';
  forEachTerm(model.hamiltonian, (cell, i, j) => {
    const offset = minus(run.centres[j], run.centres[i]);
    const distances = periods.map((T) => norm(plus(toCartesian(plus(cell, T), model.lattice), offset)));
    const least = Math.min(...distances);
    const nearest = periods.filter((_, t) => distances[t] < least + 1e-5);
    wsvec += `${cell.join(' ')} ${i + 1} ${j + 1}\n${nearest.length}\n${nearest.map((T) => `${T.join(' ')}\n`).join('')}`;
  });
  const files = {
    ...checkpoint,
    'x_tb.dat': tb,
    'x_hr.dat': hr,
    'x_r.dat': r,
    'x_wsvec.dat': wsvec,
    'x_centres.xyz': centresText(run.centres),
  };
  /** The model from the files with these endings, and from the .win file with further lines. */
  const read = (endings: string, lines = '', changes = {}, options = {}) => {
    const chosen = Object.fromEntries(
      endings.split(' ').map((ending) => [`x${ending}`, files[`x${ending}`]]),
    );
    return parseModel(sourcesOf({ ...chosen, 'x.win': `${run.win}${lines}`, ...changes }), options);
  };
  return { run, files, read };
}

/** A projections block with an s function at each reduced site. */
export const projectionsAt = (...sites: readonly (readonly number[])[]) =>
  `begin projections\n${sites.map((site) => `f=${site}: s\n`).join('')}end projections\n`;

/** `_tb.dat` as write_ndegen_applied has it: every element in its own cell, and every weight 1. */
export const appliedTb = (model: BlochModel): string => wannierText(model, [99, 99, 99]).tb;
