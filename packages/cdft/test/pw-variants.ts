// One crystal, as programs and people write it for pw.x.
export const PLAIN = `&control
/
&system
  ibrav = 0, celldm(1) = 10.2, nat = 2, ntyp = 1, ecutwfc = 6
/
&electrons
/
ATOMIC_SPECIES
Si 28.085 Si.pz-vbc.UPF
CELL_PARAMETERS alat
-0.5 0 0.5
0 0.5 0.5
-0.5 0.5 0
ATOMIC_POSITIONS alat
Si 0 0 0
Si 0.25 0.25 0.25
K_POINTS tpiba
1
0.25 0.125 0 1
`;

const withOption = (option: string) => PLAIN.replace('CELL_PARAMETERS alat', `CELL_PARAMETERS ${option}`);
const withKeywords = (name: string, keywords: string) => PLAIN.replace(`&${name}`, `&${name}\n  ${keywords}`);
const beforeCards = (text: string) => PLAIN.replace('ATOMIC_SPECIES', `${text}\nATOMIC_SPECIES`);

/** pw.x 6.7 gives each the energy of the plain one. */
export const VARIANTS = {
  'the empty namelists of ASE': beforeCards('&IONS\n/\n&CELL\n/\n&FCP\n/\n&RISM\n/'),
  'namelists that no switch turns on': beforeCards("&ions ion_dynamics = 'bfgs' /\n&fcp fcp_mu = -4.5 /"),
  "pymatgen's commas and capitals": withKeywords(
    'control',
    "calculation = 'scf',\n  tprnfor = .TRUE.,",
  ).replace('ecutwfc = 6', 'ecutwfc = 6.0d0,'),
  "AiiDA's keywords": withKeywords(
    'control',
    "max_seconds =   4.1040000000d+04\n  etot_conv_thr =   2.0000000000d-05\n  verbosity = 'high'",
  ).replace('nat = 2', 'nosym = .false., nat = 2'),
  'settings of what is switched off': withKeywords(
    'system',
    "nqx1 = 2, exxdiv_treatment = 'gygi-baldereschi', london_s6 = 0.75, dftd3_version = 4, esm_bc = 'pbc'",
  ),
  '/&end': PLAIN.replaceAll('/\n', '/&end\n'),
  '&END on a line of its own': PLAIN.replaceAll('/\n', '/\n&END\n'),
  'two slashes': PLAIN.replaceAll('/\n', '//\n'),
  dollars: PLAIN.replaceAll('&', '$$').replaceAll('/\n', '$$end\n'),
  cubic: withOption('cubic'),
  hexagonal: withOption('{hexagonal}'),
  'an equals sign': withOption('= alat'),
  'the output of a relaxation': withOption('(alat= 10.20000000)')
    .replace(
      'CELL_',
      'Begin final coordinates\n     new unit-cell volume =    265.30200 a.u.^3 (    39.31370 Ang^3 )\n     density =      2.37253 g/cm^3\n\nCELL_',
    )
    .replace('K_POINTS', 'End final coordinates\nK_POINTS'),
  'that beside A': withOption('(alat= 10.20000000)').replace('celldm(1) = 10.2', 'A = 5.39760755'),
  'a plural unit': withOption('Bohrs')
    .replace('celldm(1) = 10.2, ', '')
    .replace(/0\.5/g, '5.1')
    .replace('POSITIONS alat', 'POSITIONS bohr')
    .replace('0.25 0.25 0.25', '2.55 2.55 2.55')
    .replace(/tpiba[^]*/, 'crystal\n1\n-0.125 0.0625 -0.0625 1\n'),
  expressions: PLAIN.replace('0.25 0.25 0.25', '1/2-1/4 (1/2)^2 1/2*4^(-1/2)'),
  quotes: PLAIN.replace('Si 28.085 Si.pz-vbc.UPF', `'Si' 28.085 "Si.pz-vbc.UPF"`),
  'remarks after rows': PLAIN.replace('UPF', 'UPF silicon')
    .replace('-0.5 0 0.5', '-0.5 0 0.5 a1')
    .replace('0 1\n', '0 1 Λ\n'),
  'cards for moving atoms': `${PLAIN}CONSTRAINTS\n1\n'distance' 1 2\n`,
  'the end of a here-document': `${PLAIN}EOF\n`,
};

/** pw.x asks for celldm(1) here, though the card says all. */
export const ALAT_IN_CARD = withOption('(alat= 10.20000000)').replace('celldm(1) = 10.2, ', '');
