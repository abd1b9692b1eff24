// POSCAR and CONTCAR: comment, scale, lattice, names (from VASP 5 on), counts, mode, positions.
import {
  type Atom,
  determinant,
  elementOf,
  info,
  InputError,
  mat3,
  type Mat3,
  parseFortranNumber,
  type Structure,
  toReduced,
  type Vec3,
  vec3,
} from '@hall/core';
import { checkCell, type Line, numbersOf, quoted, vectorOf } from '@hall/core/formats';
import { checkLattice } from '@hall/core/math';
import { checkOverlap } from '../check-structure.js';

/** A comma stays in its word, so that a decimal comma is refused and not read as two numbers. */
const fieldsOf = ({ text }: Line): string[] => text.match(/^[^!#]*/)![0].match(/\S+/g) ?? [];

/** The words before the first that begins like a remark. */
function numericFields(line: Line): string[] {
  const fields = fieldsOf(line);
  const end = fields.findIndex((field) => !/^[-−+.\d]/.test(field));
  return end > 0 ? fields.slice(0, end) : fields;
}

/** The factor on each Cartesian axis. One negative number is the volume of the cell. */
function scaleOf(line: Line, unscaled: Mat3): Vec3 {
  const fields = numericFields(line);
  const given = numbersOf(fields, fields.length === 3 ? 3 : 1, 'the scale factor', line);
  if (given.length === 1 && given[0] < 0)
    return vec3(() => Math.cbrt(-given[0] / Math.abs(determinant(unscaled))));
  if (given.every((factor) => factor > 0)) return vec3((axis) => given[axis % given.length]);
  throw new InputError(
    `the scale factor is ${quoted(line.text)}`,
    'Give one positive factor or three, or the volume with a minus sign.',
    line,
  );
}

function countsOf(line: Line, names?: readonly string[]): number[] {
  const fields = numericFields(line);
  if (fields.length === 0 || !fields.every((field) => /^\d+$/.test(field)) || !fields.some(Number)) {
    throw new InputError(
      `the numbers of atoms are ${quoted(line.text)}`,
      'Give one whole number for each species.',
      line,
    );
  }
  if (names && names.length !== fields.length) {
    throw new InputError(
      `there are ${names.length} species and ${fields.length} counts`,
      'Give one count for each.',
      line,
    );
  }
  return fields.map(Number);
}

/** VASP 4 has no line of names, but by custom the comment holds them. */
function namesInComment(comment: Line | undefined, count: number): string[] | undefined {
  const words = comment ? fieldsOf(comment) : [];
  return words.length === count && words.every((word) => elementOf(word) === word) ? words : undefined;
}

export function parsePoscar(lines: readonly Line[]): Structure {
  // Blank lines are not among the lines, and the comment may be one.
  const blankComment =
    lines[0].line! > 1 &&
    lines.length > 1 &&
    numericFields(lines[1]).length === 3 &&
    lines.slice(0, 4).every((line) => parseFortranNumber(fieldsOf(line)[0] ?? '') !== undefined);
  const comment = blankComment ? undefined : lines[0];
  let cursor = blankComment ? 0 : 1;
  const next = (expected: string): Line => {
    if (cursor < lines.length) return lines[cursor++];
    throw new InputError(
      `the file ends before ${expected}`,
      'Copy it again if it is cut short, and check that it is a POSCAR, CIF, mcif or .win file.',
      lines.at(-1),
    );
  };
  const nextVector = (what: string): Vec3 => {
    const line = next(what);
    return vectorOf(fieldsOf(line).slice(0, 3), what, line);
  };

  const scaleLine = next('the scale factor');
  const rows = [1, 2, 3].map((axis) => nextVector(`lattice vector ${axis} of the POSCAR`));
  const unscaled = checkLattice(
    mat3((i, j) => rows[i][j]),
    lines[cursor - 1],
  );
  const scale = scaleOf(scaleLine, unscaled);
  const lattice = checkCell(
    mat3((i, j) => unscaled[i][j] * scale[j]),
    scaleLine,
  );

  const afterLattice = next('the numbers of atoms');
  const listed = /^\s*\p{L}/u.test(afterLattice.text) ? fieldsOf(afterLattice) : undefined;
  const counts = countsOf(listed ? next('the numbers of atoms') : afterLattice, listed);
  const names = listed ?? namesInComment(comment, counts.length);

  let mode = next('"Direct" or "Cartesian"');
  if (/^\s*s/i.test(mode.text)) mode = next('"Direct" or "Cartesian"');
  if (!/^\s*[dfck]/i.test(mode.text)) {
    throw new InputError(
      `${quoted(mode.text)} is no kind of coordinates`,
      'Write Direct or Cartesian above the positions.',
      mode,
    );
  }
  const cartesian = /^\s*[ck]/i.test(mode.text);

  const first = cursor;
  const atoms: Atom[] = [];
  counts.forEach((count, kind) => {
    for (let i = 0; i < count; i++) {
      const given = nextVector(`the position of atom ${atoms.length + 1}`);
      atoms.push({
        species: names?.[kind] ?? `species ${kind + 1}`,
        position: cartesian
          ? toReduced(
              vec3((axis) => given[axis] * scale[axis]),
              lattice,
            )
          : given,
      });
    }
  });
  // Velocities may follow, but only after a blank line or a heading.
  const surplus = lines[cursor];
  if (surplus?.line === lines[cursor - 1].line! + 1 && /^\s*[-+.\d]/.test(surplus.text)) {
    throw new InputError(
      `there are more positions than the ${atoms.length} counted`,
      'Correct the numbers of atoms.',
      surplus,
    );
  }
  checkOverlap(lattice, atoms, (index) => lines[first + index]);
  const unnamed = info(
    'species-unnamed',
    'The file names no elements, so each count is taken as a different species.',
  );
  return { lattice, atoms, notes: names ? [] : [unnamed] };
}
