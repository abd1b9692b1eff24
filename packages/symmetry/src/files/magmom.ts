// Moments in the syntax of VASP's MAGMOM, and the INCAR file that holds them.
import {
  info,
  InputError,
  norm,
  type Note,
  parseFortranNumber,
  type Place,
  toCartesian,
  type Vec3,
  vec3,
  warning,
} from '@hall/core';
import { checkComponents, type Line, quoted, vectorOf, withoutComment, wordsOf } from '@hall/core/formats';
import { isVec3, sumOf } from '@hall/core/math';
import { plainMinus } from './minus-signs.js';

export interface Moments {
  readonly moments?: Vec3[];
  readonly notes: Note[];
}

/** `findSymmetry` refuses a structure with this note if the direction decides whether a Hall effect is allowed. */
export const DIRECTION_ASSUMED = info(
  'moment-direction-assumed',
  'Collinear moments have no direction, so the groups and tensors are those for moments along z. `saxis` gives another direction.',
);

/** Runs of equal values: `6*0` is six zeros. */
function runsOf(line: Line): { count: number; value: number }[] {
  if (/\d,\d/.test(line.text) && /\d\s+[-+\d]/.test(line.text) && !line.text.includes('.')) {
    throw new InputError(
      'MAGMOM may hold a decimal comma',
      'Write decimals with a point, and part the values by blanks.',
      line,
    );
  }
  return wordsOf(line.text.replace(/\s*\*\s*/g, '*')).map((word) => {
    const repeats = word.split('*');
    const value = parseFortranNumber(repeats.pop()!);
    if (value === undefined || !repeats.every((repeat) => /^\d+$/.test(repeat))) {
      throw new InputError(
        `MAGMOM holds ${quoted(word)}, which is not a number`,
        'Give values in μB, as in "0 0 2.2 6*0".',
        line,
      );
    }
    return { count: repeats.reduce((product, repeat) => product * Number(repeat), 1), value };
  });
}

/** VASP turns the z axis of the spins onto SAXIS by R_z(α) R_y(β). */
export function fromSpinFrame(moment: Vec3, [x, y, z]: Vec3): Vec3 {
  const [alpha, beta] = [Math.atan2(y + 0, x + 0), Math.atan2(Math.hypot(x, y), z)];
  const { cos, sin } = Math;
  const turned = toCartesian(moment, [
    [cos(alpha) * cos(beta), sin(alpha) * cos(beta), -sin(beta)],
    [-sin(alpha), cos(alpha), 0],
    [cos(alpha) * sin(beta), sin(alpha) * sin(beta), cos(beta)],
  ]);
  return vec3((axis) => turned[axis] + 0);
}

function checkAxis(saxis: Vec3, place?: Place): Vec3 {
  if (isVec3(saxis) && norm(saxis) > 0) return saxis;
  throw new InputError('SAXIS is no direction', 'Give three numbers that are not all zero.', place);
}

/** Collinear moments that were read along z, turned onto `saxis`. */
export function alongAxis(moments: readonly Vec3[], saxis: Vec3): Moments {
  return { moments: moments.map((moment) => fromSpinFrame(moment, checkAxis(saxis))), notes: [] };
}

/** What the other tags of an INCAR say of MAGMOM. */
interface SpinTags {
  readonly saxis?: Vec3;
  /** LNONCOLLINEAR or LSORBIT, which insist on three values for each atom. */
  readonly noncollinear?: boolean;
  /** ISPIN = 2 */
  readonly polarised?: boolean;
}

/**
 * How many of the `total` values count, if that is certain. VASP reads those that it needs, so lists are often padded
 * with zeros; `meant` ends with the last that is not zero. Other surplus values are those of another structure.
 */
function valuesUsed(total: number, meant: number, atoms: number, tags: SpinTags): number | undefined {
  const fits = (count: number): boolean => meant <= count && count <= total;
  if (tags.noncollinear) return fits(3 * atoms) ? 3 * atoms : undefined;
  if (fits(atoms) && (tags.polarised || total === atoms)) return atoms;
  return fits(3 * atoms) && (total === 3 * atoms || meant > atoms || meant === 0) ? 3 * atoms : undefined;
}

/** One value for each atom, along `saxis`, or three, in its frame. */
export function parseMagmom(
  line: Line,
  atomCount: number,
  tags: SpinTags = {},
): Required<Moments> & { readonly collinear: boolean } {
  const { saxis, noncollinear } = tags;
  const runs = runsOf({ ...line, text: plainMinus(line.text) });
  const total = sumOf(runs.map(({ count }) => count));
  const head = runs.slice(0, runs.findLastIndex(({ count, value }) => count > 0 && value !== 0) + 1);
  const used = valuesUsed(total, sumOf(head.map(({ count }) => count)), atomCount, tags);
  if (used === undefined) {
    throw new InputError(
      `MAGMOM has ${total} value${total === 1 ? '' : 's'} for ${atomCount} atom${atomCount === 1 ? '' : 's'}`,
      noncollinear
        ? `With LNONCOLLINEAR or LSORBIT, give ${3 * atomCount}: x, y and z for each atom.`
        : `Give ${3 * atomCount} (x, y and z for each atom), or ${atomCount} for collinear moments.`,
      line,
    );
  }
  const collinear = used === atomCount;
  const values = head.flatMap(({ count, value }) => Array<number>(count).fill(value));
  while (values.length < used) values.push(0);
  const axis = checkAxis(saxis ?? [0, 0, 1]);
  const moments = Array.from({ length: atomCount }, (_, atom) =>
    fromSpinFrame(
      checkComponents(collinear ? [0, 0, values[atom]] : vec3((i) => values[3 * atom + i]), 'MAGMOM', line),
      axis,
    ),
  );
  const guessed = collinear && !saxis && values.some(Boolean);
  const padded = info(
    'magmom-padded',
    `MAGMOM has ${total} values. The first ${used} were used, and the rest are zeros.`,
  );
  return {
    moments,
    collinear,
    notes: [...(guessed ? [DIRECTION_ASSUMED] : []), ...(total > used ? [padded] : [])],
  };
}

/** `TAG = value` statements, parted by line breaks or `;`. A backslash or an open quote continues a line. */
function statementsOf(lines: readonly Line[]): (Line & { readonly tag: string })[] {
  const joined: Line[] = [];
  let open = false;
  for (const line of lines) {
    const text = plainMinus(withoutComment(line.text));
    const start: Line = open ? joined.pop()! : { ...line, text: '' };
    const whole = `${start.text} ${text.replace(/\\$/, '')}`;
    joined.push({ ...start, text: whole });
    open = text.endsWith('\\') || /=\s*"[^"]*$/.test(whole);
  }
  return joined.flatMap((line) =>
    line.text.split(';').flatMap((statement) => {
      const [, tag, value] = /^\s*(\w+)\s*=(.*)$/.exec(statement) ?? [];
      return tag ? [{ ...line, tag: tag.toUpperCase(), text: value.replaceAll('"', '').trim() }] : [];
    }),
  );
}

/** The function that gives the value of a tag of an INCAR, named in capitals. */
export function incarTags(lines: readonly Line[]): (name: string) => Line | undefined {
  const statements = statementsOf(lines);
  return (name) => {
    const [first, ...others] = statements.filter(({ tag }) => tag === name);
    const rival = others.find(({ text }) => text !== first.text);
    if (rival) throw new InputError(`${name} has another value on line ${first.line}`, 'Keep one.', rival);
    // VASP's users write remarks in brackets after a value.
    return first && { ...first, text: first.text.replace(/\s\(.*/, '') };
  };
}

/** `saxis` replaces the file's own. */
export function incarMoments(lines: readonly Line[], atomCount: number, saxis?: Vec3): Moments {
  const find = incarTags(lines);
  const noncollinear = ['LNONCOLLINEAR', 'LSORBIT'].some((name) => /^\.?t/i.test(find(name)?.text ?? ''));
  const polarised = noncollinear || /^2/.test(find('ISPIN')?.text ?? '');
  const [magmom, axisLine] = [find('MAGMOM'), find('SAXIS')];
  if (!magmom) {
    const stray = lines.find(
      ({ text }) => /\bMAGMOM\b/i.test(withoutComment(text)) && !/^\s*SYSTEM/i.test(text),
    );
    if (stray) throw new InputError('MAGMOM cannot be read here', 'Start a line with "MAGMOM =".', stray);
    const message = 'The INCAR turns spin on but gives no moments, as it has no MAGMOM.';
    return { notes: polarised ? [warning('no-moments', message)] : [] };
  }
  const axis =
    saxis ?? (axisLine && checkAxis(vectorOf(wordsOf(axisLine.text), 'SAXIS', axisLine), axisLine));
  const { moments, collinear, notes } = parseMagmom(magmom, atomCount, {
    saxis: axis,
    noncollinear,
    polarised,
  });
  notes.push(
    info(
      'moments-from-incar',
      'The moments are the MAGMOM of the INCAR, with which VASP starts; it may end with others.',
    ),
  );
  if (collinear ? !polarised : !noncollinear) {
    const message = `The moments are taken as written, though VASP would need ${collinear ? 'ISPIN = 2' : 'LNONCOLLINEAR'} to use them.`;
    notes.push(info('moments-unused', message));
  }
  return { moments, notes };
}
