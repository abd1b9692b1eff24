// Tiny files in the layouts of Quantum ESPRESSO. Their numbers are made up.
const POINTS = 9;

const radial = (size: number) => Array.from({ length: POINTS }, (_, i) => (size * (i + 1)) / 8);
const rows = (values: number[]) =>
  values.map((value, at) => ` ${value.toExponential(6)}${at % 4 === 3 ? '\n' : ''}`).join('');
const section = (name: string, text: string, attributes = '') =>
  `<${name}${attributes}>\n${text}\n</${name}>`;
const onMesh = [
  section('PP_MESH', [section('PP_R', rows(radial(1))), section('PP_RAB', rows(radial(2)))].join('\n')),
  section('PP_NLCC', rows(radial(3))),
  section('PP_LOCAL', rows(radial(-4))),
  section('PP_RHOATOM', rows(radial(5))),
];

/** What both versions hold. */
export const PSEUDOPOTENTIAL = {
  element: 'Si',
  valence: 4,
  radii: radial(1),
  steps: radial(2),
  coreDensity: radial(3),
  local: radial(-4),
  atomicDensity: radial(5),
  projectors: [0.5, 1.5].map((j) => ({ l: 1, j, values: radial(j) })),
  coupling: [
    [2, 0],
    [0, 3],
  ],
  orbitals: [{ l: 0, j: 0.5, occupation: 2, values: radial(6) }],
};

export const UPF_2 = [
  '<UPF version="2.0.1">',
  '<PP_HEADER element="Si" pseudo_type="NC" is_ultrasoft="F" has_so="T" core_correction="T"',
  `functional="PBE" z_valence="4.0" mesh_size="${POINTS}" number_of_wfc="1" number_of_proj="2"/>`,
  ...onMesh,
  ...[0.5, 1.5].map((j, at) => section(`PP_BETA.${at + 1}`, rows(radial(j)), ' angular_momentum="1"')),
  section('PP_DIJ', rows([2, 0, 0, 3])),
  section('PP_CHI.1', rows(radial(6)), ' l="0" occupation="2.0"'),
  '<PP_RELWFC.1 jchi="0.5"/>\n<PP_RELBETA.1 jjj="0.5"/>\n<PP_RELBETA.2 jjj="1.5"/>\n</UPF>\n',
].join('\n');

export const UPF_1 = [
  section('PP_HEADER', `0\nSi\nNC\nT\nSLA PW PBX PBC\n4.0\n0.0\n0.0 0.0\n1\n${POINTS}\n1 2`),
  ...onMesh,
  ...[0.5, 1.5].map((j, at) => section('PP_BETA', `${at + 1} 1 Beta L\n${POINTS}\n${rows(radial(j))}`)),
  section('PP_DIJ', '2 Number of nonzero Dij\n1 1 2.0\n2 2 3.0'),
  section('PP_PSWFC', `3S 0 2.0 Wavefunction\n${rows(radial(6))}`),
  section('PP_ADDINFO', '3S 1 0 0.5 2.0\n1 0.5\n1 1.5\n-7.0 100.0 14.0 0.0125'),
  '',
].join('\n');

const ALAT = 10;
const WAVES = [0, 0, 0, -1, 0, 0];

const symmetry = (sign: number) =>
  `<symmetry><info>crystal_symmetry</info>\n<rotation>${sign} 0 0 0 ${sign} 0 0 0 ${sign}</rotation>
<fractional_translation>0.0 0.0 0.0</fractional_translation></symmetry>`;
const levels = (k: number) =>
  `<ks_energies><k_point>${k} 0.0 0.0</k_point><npw>2</npw>\n<eigenvalues>${k / 4} 0.5</eigenvalues>
<occupations>1.0 0.0</occupations></ks_energies>`;

const INDEX = `<?xml version="1.0"?>
<qes:espresso><output>
<algorithmic_info><uspp>false</uspp><paw>false</paw></algorithmic_info>
<atomic_species><species name="Si"><pseudo_file>Si.UPF</pseudo_file></species></atomic_species>
<atomic_structure nat="1" alat="${ALAT}">
<atomic_positions><atom name="Si">0.0 0.0 0.0</atom></atomic_positions>
<cell><a1>${ALAT} 0.0 0.0</a1><a2>0.0 ${ALAT} 0.0</a2><a3>0.0 0.0 ${ALAT}</a3></cell>
</atomic_structure>
<symmetries>${symmetry(1)}\n${symmetry(-1)}</symmetries>
<basis_set><gamma_only>false</gamma_only><fft_smooth nr1="4" nr2="4" nr3="4"/></basis_set>
<band_structure><lsda>false</lsda><noncolin>false</noncolin><nbnd>2</nbnd>
<starting_k_points><monkhorst_pack nk1="2" nk2="1" nk3="1" k1="0" k2="0" k3="0"/></starting_k_points>
<nks>2</nks><occupations_kind>fixed</occupations_kind>
${levels(0)}\n${levels(0.5)}
</band_structure>
</output></qes:espresso>
`;

const integers = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);
const reals = (...values: number[]) => Buffer.from(Float64Array.from(values).buffer);

/** Each band is one plane wave. */
function wavefunctions(k: number): Buffer {
  const b = (2 * Math.PI) / ALAT;
  const records = [
    Buffer.concat([integers(1), reals(k * b, 0, 0), integers(1, 0), reals(1)]),
    integers(2, 2, 1, 2),
    reals(b, 0, 0, 0, b, 0, 0, 0, b),
    integers(...WAVES),
    reals(1, 0, 0, 0),
    reals(0, 0, 0, 1),
  ];
  return Buffer.concat(
    records.flatMap((record) => [integers(record.length), record, integers(record.length)]),
  );
}

export const SAVE_FOLDER = {
  'data-file-schema.xml': INDEX,
  'Si.UPF': UPF_2,
  'wfc1.dat': wavefunctions(0),
  'wfc2.dat': wavefunctions(0.5),
};
