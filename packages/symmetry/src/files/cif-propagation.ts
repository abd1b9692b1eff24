import { dot, type Note, vec3, warning } from '@hall/core';
import { quoted } from '@hall/core/formats';
import type { CifBlock } from './cif-syntax.js';
import { TYPOGRAPHIC_MINUS } from './minus-signs.js';

/** A third may be written 0.333, and the cell may be a dozen times its parent. */
const ROUNDING = 0.01;

function fraction(text: string): number {
  const [top, bottom = '1'] = text.replace(/\(\d*\)/, '').split('/');
  return Number(top) / Number(bottom);
}

/** The coefficient of one letter in a sum such as `2a-b/2` or `2/3a+c`. */
function coefficient(sum: string, letter: string): number {
  const [, sign, before, after] = new RegExp(`([+-]?)([\\d./]*)\\*?${letter}(?:/(\\d+))?`).exec(sum) ?? [];
  return sign === undefined ? 0 : ((sign === '-' ? -1 : 1) * fraction(before || '1')) / Number(after ?? 1);
}

/** A note, for which `findSymmetry` refuses, if a propagation vector k does not fit the file's cell: if k·a is no integer for one of its vectors a. */
export function propagationNotes(block: CifBlock): Note[] {
  const transform = block.findTag(/^_parent_space_group_child_transform_pp_abc$/)?.text ?? '';
  const sums = transform.replace(TYPOGRAPHIC_MINUS, '-').replaceAll(' ', '').split(';')[0].split(',');
  const cell = sums.map((sum) => vec3((axis) => coefficient(sum, 'abc'[axis])));
  const misfit = block.column('_parent_propagation_vector_kxkykz')?.find(({ text }) => {
    const parts = text
      .replace(TYPOGRAPHIC_MINUS, '-')
      .replace(/[[\]]/g, '')
      .trim()
      .split(/[\s,]+/);
    const phases = cell.map((row) =>
      dot(
        row,
        vec3((axis) => fraction(parts[axis] ?? '?')),
      ),
    );
    return phases.some((phase) => Math.abs(phase - Math.round(phase)) > ROUNDING);
  });
  if (!misfit) return [];
  const message = `The propagation vector ${quoted(misfit.text)} is incommensurate with the file's cell.`;
  return [warning('incommensurate-vector', message)];
}
