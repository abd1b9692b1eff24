// The .win file that goes with a written _tb.dat. What Wannier90 has no keyword for stands under hall_….
import type { AtomicOrbital, BlochModel, Note, PathSegment } from '@hall/core';
import { isAlongZ } from '../basis/spinor.js';

export const WIN_FORMAT = 1;

/** The channel of a collinear model, whose S is ±1/2 along z on every function. */
export function channelOf({ spin, centres }: BlochModel): 'up' | 'down' | undefined {
  if (spin?.source !== 'on-site') return undefined;
  const [x, y, { values }] = spin.components;
  if (x.values.length + y.values.length > 0 || values.length !== 2 * centres.length) return undefined;
  if (!values.every((value, at) => value === (at % 2 ? 0 : values[0]))) return undefined;
  return values[0] === 0.5 ? 'up' : values[0] === -0.5 ? 'down' : undefined;
}

/** A label as one word that starts no comment. */
const word = (label: string): string => label.replace(/[\s,!#]+/g, '_') || '_';

const block = (name: string, lines: readonly string[] = []): string[] =>
  lines.length === 0 ? [] : [`begin ${name}`, ...lines, `end ${name}`];

const keywords = (values: Record<string, string | number | boolean | undefined>): string[] =>
  Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [`${name} = ${value}`]));

function projectionLine({ site, l, mr, shell, axes, spin }: AtomicOrbital, spinors: boolean): string {
  const state = spinors && spin ? ` (${spin.up ? 'u' : 'd'})${isAlongZ(spin) ? '' : `[${spin.axis}]`}` : '';
  return `f=${site} : l=${l},mr=${mr} : z=${axes[2]} : x=${axes[0]} : r=${shell + 1}${state}`;
}

const segmentLine = ({ from, to }: PathSegment): string =>
  [from, to].map(({ label, k }) => `${word(label)} ${k.join(' ')}`).join('  ');

/** JSON, without the characters that start a comment. */
const noteLine = (note: Note): string =>
  JSON.stringify(note).replaceAll('!', '\\u0021').replaceAll('#', '\\u0023');

export function winText(model: BlochModel): string {
  const { lattice, centres, atoms, basis, path, spin, orbital, notes } = model;
  const channel = channelOf(model);
  const spinors = spin !== undefined && !channel;
  return [
    '! Written by hall to go with the _tb.dat file. It is no input for Wannier90.',
    ...keywords({
      num_wann: centres.length,
      spinors,
      spin: channel,
      fermi_energy: model.fermiEnergy,
      dis_froz_max: model.frozenMaximum,
      kubo_eigval_max: model.opticalMaximum,
      use_ws_distance: false,
    }),
    ...block('unit_cell_cart', ['ang', ...lattice.map((row) => row.join(' '))]),
    ...block(
      'atoms_frac',
      atoms?.map(({ species, position }) => `${word(species)} ${position.join(' ')}`),
    ),
    ...block(
      'projections',
      basis?.map((one) => projectionLine(one, spinors)),
    ),
    ...block('kpoint_path', path?.map(segmentLine)),
    ...keywords({
      hall_format: WIN_FORMAT,
      hall_dimensions: model.dimensions,
      hall_spin_degeneracy: model.spinDegeneracy,
      hall_position: model.position !== undefined,
      hall_position_error: model.positionError && true,
      hall_exact: model.exact,
      hall_band_error: model.bandError,
      hall_spin: spinors ? spin.source : undefined,
      hall_orbital: orbital?.source,
    }),
    ...block(
      'hall_centres',
      centres.map((centre) => centre.join(' ')),
    ),
    ...block('hall_spread', model.hallSpread && [JSON.stringify(model.hallSpread)]),
    ...block('hall_notes', notes.map(noteLine)),
    '',
  ].join('\n');
}
