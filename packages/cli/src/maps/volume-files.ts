// A grid for viewers of crystals. They show the reciprocal cell from Γ, and their Å is then 1/Å.
import { InputError, printable } from '@hall/core';
import { coordinateColumns, cubeText, gridComment, valueLines } from '@hall/core/formats';
import type { CurvatureGrid } from '@hall/kubo';
import { allSeries, conditions } from '@hall/plot/series';

/** Readers need an atom, so a hydrogen marks Γ. */
const MARKER = 1;

const title = (result: CurvatureGrid) =>
  gridComment(
    printable(`hall curvature of ${result.settings.model ?? 'a model'}: ${conditions(result)}`).replace(
      'Γ =',
      'broadening',
    ),
  );

/** The sum over the occupied bands, or the one band that was chosen. */
export function cubeFile(result: CurvatureGrid): string {
  const { mesh, maps, bands } = result;
  if (maps.length > 1 || bands.length > 1) {
    throw new InputError(
      'a cube file holds one map',
      'Choose one response, one component and at most one band, as in --responses spin --components z_xy, or use --xsf.',
    );
  }
  const { name, values } = allSeries(result).at(-1)!;
  return cubeText({
    comments: [
      title(result),
      `${name} in Angstrom^2; lengths in Angstrom stand for 1/Angstrom; the atom marks Gamma`,
    ],
    lattice: result.conventions.reciprocalLattice.value,
    atoms: [{ number: MARKER, charge: 0, position: [0, 0, 0] }],
    shape: mesh,
    values,
  });
}

/** Every map. The first index runs fastest, and the far faces repeat the near ones, as the format wants. */
export function xsfFile(result: CurvatureGrid): string {
  const [n1, n2, n3] = result.mesh;
  const cell = result.conventions.reciprocalLattice.value.map((b) => coordinateColumns(b, 1, 9));
  const grids = allSeries(result).flatMap(({ name, values }) => [
    `BEGIN_DATAGRID_3D_${name}`,
    result.mesh.map((n) => n + 1).join(' '),
    coordinateColumns([0, 0, 0]),
    ...cell,
    ...Array.from({ length: (n2 + 1) * (n3 + 1) }, (_, line) => {
      const [j, l] = [(line % (n2 + 1)) % n2, Math.floor(line / (n2 + 1)) % n3];
      return valueLines(n1 + 1, (i) => values[(i % n1) + n1 * (j + n2 * l)]);
    }),
    'END_DATAGRID_3D',
  ]);
  return [
    `# ${title(result)}`,
    '# Values are in Angstrom^2 and lengths in 1/Angstrom. The atom marks Gamma.',
    ...['CRYSTAL', 'PRIMVEC', ...cell, 'PRIMCOORD', '1 1', `${MARKER}${coordinateColumns([0, 0, 0])}`],
    ...['BEGIN_BLOCK_DATAGRID_3D', 'curvature', ...grids, 'END_BLOCK_DATAGRID_3D', ''],
  ].join('\n');
}
