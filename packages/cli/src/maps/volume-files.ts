// A grid for viewers of crystals. They show the reciprocal cell from Γ, and their Å is then 1/Å.
import { BOHR, InputError, type Vec3 } from '@hall/core';
import type { CurvatureGrid } from '@hall/kubo';
import { printable } from '../output/text.js';
import { allSeries, conditions } from './series.js';

const PER_LINE = 6;

/** Readers need an atom, so a hydrogen marks Γ. */
const MARKER = 1;

/** The format's fixed columns hold two digits of exponent. */
function field(value: number): string {
  const text = (Math.abs(value) < 1e-98 ? 0 : value).toExponential(5).toUpperCase();
  return text.replace(/([+-])(\d)$/, '$10$2').padStart(13);
}

function run(length: number, valueAt: (index: number) => number): string {
  const ends = (i: number) => i % PER_LINE === PER_LINE - 1 && i + 1 < length;
  return Array.from({ length }, (_, i) => field(valueAt(i)) + (ends(i) ? '\n' : '')).join('');
}

/** Comments are ASCII and short, for readers in Fortran and C. */
function comment(text: string): string {
  return printable(text)
    .replace('Γ =', 'broadening')
    .replace(/[^ -~]/gu, '?')
    .slice(0, 160);
}

const title = (result: CurvatureGrid) =>
  comment(`hall curvature of ${result.settings.model ?? 'a model'}: ${conditions(result)}`);

const coordinates = (vector: Vec3, factor = 1, digits = 6) =>
  vector.map((x) => ` ${(factor * x).toFixed(digits)}`.padStart(digits + 6)).join('');

/** The sum over the occupied bands, or the one band that was chosen. The third index runs fastest. */
export function cubeFile(result: CurvatureGrid): string {
  const { mesh, maps, bands } = result;
  if (maps.length > 1 || bands.length > 1) {
    throw new InputError(
      'a cube file holds one map',
      'Choose one response, one component and at most one band, as in --responses spin --components z_xy, or use --xsf.',
    );
  }
  const { name, values } = allSeries(result).at(-1)!;
  const [n1, n2, n3] = mesh;
  const count = (n: number) => String(n).padStart(5);
  return [
    title(result),
    `${name} in Angstrom^2; lengths in Angstrom stand for 1/Angstrom; the atom marks Gamma`,
    count(1) + coordinates([0, 0, 0]),
    ...result.conventions.reciprocalLattice.value.map(
      (b, i) => count(mesh[i]) + coordinates(b, 1 / (mesh[i] * BOHR)),
    ),
    `${count(MARKER)}    0.000000${coordinates([0, 0, 0])}`,
    ...Array.from({ length: n1 * n2 }, (_, line) =>
      run(n3, (l) => values[Math.floor(line / n2) + n1 * ((line % n2) + n2 * l)]),
    ),
    '',
  ].join('\n');
}

/** Every map. The first index runs fastest, and the far faces repeat the near ones, as the format wants. */
export function xsfFile(result: CurvatureGrid): string {
  const [n1, n2, n3] = result.mesh;
  const cell = result.conventions.reciprocalLattice.value.map((b) => coordinates(b, 1, 9));
  const grids = allSeries(result).flatMap(({ name, values }) => [
    `BEGIN_DATAGRID_3D_${name}`,
    result.mesh.map((n) => n + 1).join(' '),
    coordinates([0, 0, 0]),
    ...cell,
    ...Array.from({ length: (n2 + 1) * (n3 + 1) }, (_, line) => {
      const [j, l] = [(line % (n2 + 1)) % n2, Math.floor(line / (n2 + 1)) % n3];
      return run(n1 + 1, (i) => values[(i % n1) + n1 * (j + n2 * l)]);
    }),
    'END_DATAGRID_3D',
  ]);
  return [
    `# ${title(result)}`,
    '# Values are in Angstrom^2 and lengths in 1/Angstrom. The atom marks Gamma.',
    ...['CRYSTAL', 'PRIMVEC', ...cell, 'PRIMCOORD', '1 1', `${MARKER}${coordinates([0, 0, 0])}`],
    ...['BEGIN_BLOCK_DATAGRID_3D', 'curvature', ...grids, 'END_BLOCK_DATAGRID_3D', ''],
  ].join('\n');
}
