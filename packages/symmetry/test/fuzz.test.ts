// Damaged structure files give a structure whose group can be sought, or a clear error.
import { findSymmetry, parseStructure } from '@hall/symmetry';
import { readFileSync } from 'node:fs';
import { test } from 'vitest';
import { fuzz } from '../../../tools/testing/fuzz.js';
import { mcifOf } from './support.js';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');

const CARTESIAN = `Fe Rh
-27.0
2.9 0 0
0 3.0 0
0 0.1 3.1
Fe Rh
1 1
Selective dynamics
Cartesian
0 0 0 T T F
1.45 1.55 1.55 F F F
`;

const CIF = `data_rutile
_symmetry_space_group_name_H-M 'P 2/m'
_cell_length_a 4.594(1)
_cell_length_b 4.7
_cell_length_c 2.959
_cell_angle_alpha 90
_cell_angle_beta 101.5
_cell_angle_gamma 90
loop_
_symmetry_equiv_pos_as_xyz
'x, y, z'
'-x, y, -z'
'-x, -y, -z'
'x, -y, z'
loop_
_atom_site_label
_atom_site_fract_x
_atom_site_fract_y
_atom_site_fract_z
Ti1 0 0 0
O1 0.305 0.305 0.1
`;

const WIN = `num_wann = 4
begin unit_cell_cart
bohr
5.4 0 0
0 5.5 0
0 0.1 5.6
end unit_cell_cart
begin atoms_cart
Fe 0 0 0
Rh 1.4 1.5 1.5
end atoms_cart
`;

const pw = (cell, card) => `&control
  prefix = 'FeRh'
/
&system
  ${cell}, nat = 2, ntyp = 2
  noncolin = .true., starting_magnetization = 2*0.5, angle1(1) = 90, angle2(1) = 30
/
ATOMIC_SPECIES
Fe 55.845 Fe.upf
Rh 102.9 Rh.upf
${card}
Fe 0 0 0
Rh 1/2 0.5 0.5 0 0 1
`;

test.for(
  [
    { POSCAR: fixture('MnTe_x.POSCAR'), INCAR: fixture('Mn3Ir.INCAR') },
    { CONTCAR: CARTESIAN, INCAR: 'ISPIN = 2; MAGMOM = 3.0 \\\n 1*-1 ! start\nSAXIS = 1 1 0\n' },
    { 'x.mcif': fixture('triangles.mcif') },
    { 'x.cif': CIF },
    {
      'alloy.mcif': mcifOf(
        ['Fe1 0 0 0 0.9', 'Mn1 0 0 0 .1', 'O1 .5 .5 −.3 .5'],
        ['Fe1 0 0 2.9(1).', 'Mn1 0 0 -1'],
      ),
    },
    { 'x.win': WIN },
    { 'ibrav.in': pw('ibrav = 12, A = 2.9, B = 3, C = 3.1, cosAB = 0.1', 'ATOMIC_POSITIONS crystal') },
    {
      'cell.in': pw('ibrav = 0, celldm(1) = 5.5', 'CELL_PARAMETERS\n1 0 0\n0 1 0\n0 0.1 1\nATOMIC_POSITIONS'),
    },
  ].map((files) => [Object.keys(files).join(' and '), files]),
)('%s', ([, files]) =>
  fuzz(files, async (damaged) => {
    const structure = await parseStructure(
      Object.entries(damaged).map(([name, text]) => ({ name, bytes: Buffer.from(text) })),
    );
    return [structure, await findSymmetry(structure)];
  }),
);
