// ALAMODE's scph_dfc2: a primitive cell, then for each temperature rows "R1 R2 R3 a i b j δΦ" in Ry/bohr².
import {
  BOHR,
  determinant,
  InputError,
  mat3,
  type Mat3,
  norm,
  OperatorBuilder,
  parseFortranNumber,
  readText,
  type RealSpaceOperator,
  type Source,
  type TextReader,
  toCartesian,
  toReduced,
  vec3,
  type Vec3,
} from '@hall/core';
import { RESTORE_FILE } from '@hall/core/formats';
import { cellKey, checkLattice, isWhole, minus, plus, rounded } from '@hall/core/math';
import { nextValue } from '../files/rows.js';
import type { AlamodeCrystal } from './crystal.js';
import { RYDBERG } from './entries.js';

/** In Å: the most by which the cells and positions of the two files may differ. */
const MISFIT = 2e-3;

/** The file's lattice vectors and atoms in terms of the crystal's. */
interface Frame {
  readonly basis: Mat3;
  readonly sites: AlamodeCrystal['sites'];
}

async function readFrame(reader: TextReader, crystal: AlamodeCrystal, xmlName: string): Promise<Frame> {
  const disagreement = (what: string) =>
    reader.error(`${what} in ${xmlName}`, 'Give the XML file from which the correction was computed.');
  const vector = async (what: string): Promise<Vec3> => {
    await reader.requireLine(what);
    return vec3(() => nextValue(reader));
  };
  const rows = [await vector('the lattice'), await vector('the lattice'), await vector('the lattice')];
  const lattice = checkLattice(
    mat3((i, j) => BOHR * rows[i][j]),
    { file: reader.name, line: 1 },
  );
  const isCell = (reduced: Vec3) =>
    isWhole(reduced, 0.1) && norm(toCartesian(minus(reduced, rounded(reduced)), crystal.lattice)) < MISFIT;
  const exact = mat3((i, j) => toReduced(lattice[i], crystal.lattice)[j]);
  const basis = mat3((i, j) => Math.round(exact[i][j]));
  if (!exact.every(isCell) || Math.abs(determinant(basis)) !== 1)
    throw disagreement('the lattice is not the primitive one');

  await reader.requireLine('the number of atoms');
  const count = reader.integer();
  if (count !== crystal.atoms.length)
    throw disagreement(`there are ${count} atoms here, but ${crystal.atoms.length}`);
  await reader.requireLine('the elements');
  const elements = reader.rest().split(/\s+/);
  const sites: Frame['sites'][number][] = [];
  while (sites.length < count) {
    const position = toCartesian(await vector('the last atom'), basis);
    const species = elements[reader.integer() - 1];
    if (!species) throw reader.error(`the atom has none of the ${elements.length} elements`, RESTORE_FILE);
    const atom = crystal.atoms.findIndex((other) => isCell(minus(position, other.position)));
    if (atom < 0 || crystal.atoms[atom].species !== species || sites.some((site) => site.atom === atom))
      throw disagreement(`this atom (${species}) has no counterpart`);
    sites.push({ atom, cell: rounded(minus(position, crystal.atoms[atom].position)) });
  }
  return { basis, sites };
}

/** `unpaired` holds the elements whose transposes have not come yet. A whole block leaves it empty. */
function addRow(
  reader: TextReader,
  { basis, sites }: Frame,
  builder: OperatorBuilder,
  unpaired: Set<string>,
): void {
  const cell = vec3(() => reader.integer());
  const [from, to] = [0, 1].map(() => {
    const [site, axis] = [sites[reader.integer()], reader.integer()];
    if (site && axis >= 0 && axis < 3) return { index: 3 * site.atom + axis, cell: site.cell };
    throw reader.error('an atom or an axis is out of range', RESTORE_FILE);
  });
  const value = (nextValue(reader) * RYDBERG) / BOHR ** 2;
  reader.endLine();
  const own = plus(toCartesian(cell, basis), minus(to.cell, from.cell));
  builder.add(own, from.index, to.index, value);
  const [key, partner] = [
    `${cellKey(own)} ${from.index} ${to.index}`,
    `${-cellKey(own)} ${to.index} ${from.index}`,
  ];
  if (key !== partner && !unpaired.delete(partner)) unpaired.add(key);
}

/** δΦ at one temperature, in the cells and the order of atoms of `crystal`. */
export function readCorrection(
  source: Source,
  { crystal, name }: { readonly crystal: AlamodeCrystal; readonly name: string },
  { temperature, signal }: { readonly temperature?: number; readonly signal?: AbortSignal },
): Promise<RealSpaceOperator> {
  async function parse(reader: TextReader): Promise<RealSpaceOperator> {
    const frame = await readFrame(reader, crystal, name);
    const builder = new OperatorBuilder(3 * crystal.atoms.length);
    const unpaired = new Set<string>();
    const blocks: { kelvin: number; line: number; rows: number }[] = [];
    const isWanted = ({ kelvin }: { kelvin: number }) => Math.abs(kelvin - (temperature ?? NaN)) < 1e-6;
    while (reader.tryLine() || (await reader.nextLine())) {
      const [text, block] = [reader.rest(), blocks.at(-1)];
      if (block && !text.startsWith('#')) {
        block.rows++;
        if (isWanted(block)) addRow(reader, frame, builder, unpaired);
        continue;
      }
      const kelvin = parseFortranNumber(/^#\s*Temp\s*=\s*(\S+)$/.exec(text)?.[1] ?? '');
      if (kelvin === undefined) throw reader.error('this line should read "# Temp = …"', RESTORE_FILE);
      if (blocks.some((other) => other.kelvin === kelvin))
        throw reader.error(`${kelvin} K occurs twice`, 'Keep one of the two blocks.');
      blocks.push({ kelvin, line: reader.line, rows: 0 });
    }
    const [file, wanted] = [source.name, blocks.find(isWanted)];
    if (blocks.length === 0) throw reader.error('the file ends before its first temperature', RESTORE_FILE);
    if (!wanted) {
      throw new InputError(
        temperature === undefined
          ? 'the correction needs a temperature'
          : `there is no ${temperature} K block`,
        `Give temperature as one of ${blocks.map(({ kelvin }) => kelvin).join(', ')} K.`,
        { file },
      );
    }
    if (wanted.rows === 0 || unpaired.size > 0 || blocks.some(({ rows }) => rows > wanted.rows))
      throw new InputError(`the ${temperature} K block lacks rows`, RESTORE_FILE, {
        file,
        line: wanted.line,
      });
    return builder.build();
  }
  return readText(source, parse, { signal });
}
