// The spin and orbital Hall conductivities of examples/07-metals beside Table II of Go et al. (arXiv:2309.13996), and how
// they move with the windows, the spheres and the pseudopotential. It takes about half an hour on one core.
// Usage: node metals.js FOLDER [METAL...]      The folder keeps the stages.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runEspresso } from '../../../tools/testing/pw.js';

const EXAMPLES = join(import.meta.dirname, '../../../examples/07-metals');
const COMMAND = join(import.meta.dirname, '../../cli/bin/hall.js');

/** From Debian's quantum-espresso-data: two projectors for each l, and the 4s and 4p shells in the valence. */
const SG15_SILVER = '/usr/share/doc/quantum-espresso/examples/GWW/example04/Ag_ONCV_PBE-1.0.upf.gz';

/** The paper's muffin-tin radius in bohr and its spin and orbital values; then fewer and more bands than the default. */
const METALS = {
  V: { radius: 2.42, paper: [-43, 4492], bands: [32, 48] },
  Fe: { radius: 2.29, paper: [587, 2345], bands: [32, 48], mesh: 160 },
  Cu: { radius: 2.29, paper: [83, -778], bands: [28, 48] },
  Zr: { radius: 2.8, paper: [-30, 4460], bands: [56, 96], mesh: '72,72,48' },
  Mo: { radius: 2.52, paper: [-254, 3825], bands: [32, 48] },
  Pd: { radius: 2.53, paper: [1111, -1870], bands: [28, 48] },
  W: { radius: 2.52, paper: [-788, 4664], bands: [28, 48] },
  Pt: { radius: 2.56, paper: [2212, 144], bands: [28, 48] },
  Ag: { radius: 2.66, paper: [55, -856], bands: [14, 24] },
};

const [folder, ...chosen] = process.argv.slice(2);
if (!folder) throw new Error('Name a folder for the stages.');
mkdirSync(join(folder, 'sg15'), { recursive: true });

/** σ^y_zx, as in the paper. */
const component = ({ value, error }) => `${value[0][1][2][0].toFixed(0)} ± ${error[0][1][2][0].toFixed(0)}`;

function summary({ spin, orbital, withoutPosition, wannier, fermi, symmetry, notes }) {
  const tops = ['frozen', 'outer'].map((name) => (wannier.windows.value[name][1] - fermi[0]).toFixed(1));
  return [
    `spin ${component(spin)}, ${component(withoutPosition.spin)} without A`,
    `L ${component(orbital)}, ${component(withoutPosition.orbital)} without A`,
    `windows to ${tops.join(' and ')} eV`,
    `bands ${(1000 * wannier.bandError.value.rms).toFixed(0)} meV`,
    symmetry.group,
    ...notes.filter(({ level }) => level === 'warning').map(({ code }) => code),
  ].join('; ');
}

for (const metal of chosen.length > 0 ? chosen : Object.keys(METALS)) {
  const { radius, paper, bands, mesh = 96 } = METALS[metal];
  copyFileSync(join(EXAMPLES, `${metal}.in`), join(folder, `${metal}.in`));
  if (!existsSync(join(folder, `${metal}.UPF`)))
    runEspresso('ld1.x', folder, readFileSync(join(EXAMPLES, `${metal}.ld1.in`)));
  const changes = [
    '',
    ...bands.map((count) => `--bands ${count}`),
    '--frozen 8',
    `--sphere ${(0.9 * radius).toFixed(2)}bohr`,
  ];
  if (metal === 'Cu') changes.push('--wannier-mesh 12', '--localise 200', '--position-formula transl-inv');
  if (metal === 'Ag' && existsSync(SG15_SILVER)) {
    copyFileSync(SG15_SILVER, join(folder, 'sg15/Ag.UPF.gz'));
    changes.push(...['', '--bands 18', '--bands 28'].map((change) => `--pseudo-dir sg15 ${change}`));
  }
  console.log(`\n${metal}: the paper has ${paper[0]} for spin and ${paper[1]} for L`);
  const common = `run ${metal}.in --mesh ${mesh} --temperature 300 --broadening 0.025 --compare-position --allow-one-projector --sphere ${radius}bohr`;
  for (const change of changes) {
    const args = [COMMAND, ...`${common} ${change} --json --quiet --threads 1`.split(/ +/)];
    const printed = execFileSync(process.execPath, args, { cwd: folder, maxBuffer: 1e8 });
    console.log(`  ${change || 'defaults'}: ${summary(JSON.parse(printed))}`);
  }
}
