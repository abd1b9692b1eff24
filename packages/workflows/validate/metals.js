// The spin and orbital Hall conductivities of examples/metals beside Table II of Go et al. (arXiv:2309.13996), and how
// they move with the windows and the spheres. It takes about half an hour on one core.
// Usage: node metals.js FOLDER [METAL...]      The folder keeps the stages.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runEspresso } from '../../../tools/testing/pw.js';

const EXAMPLES = join(import.meta.dirname, '../../../examples/metals');
const COMMAND = join(import.meta.dirname, '../../cli/bin/hall.js');

/** The paper's muffin-tin radius in bohr, and its spin and orbital values. */
const PAPER = {
  V: [2.42, -43, 4492],
  Fe: [2.29, 587, 2345],
  Cu: [2.29, 83, -778],
  Zr: [2.8, -30, 4460],
  Mo: [2.52, -254, 3825],
  Pd: [2.53, 1111, -1870],
  W: [2.52, -788, 4664],
  Pt: [2.56, 2212, 144],
};

/** They need more bands than the others to hold the p states at Γ. */
const BCC = ['V', 'Fe', 'Mo', 'W'];

const [folder, ...chosen] = process.argv.slice(2);
mkdirSync(folder, { recursive: true });

/** σ^y_zx, as in the paper. */
const component = ({ value, error }) => `${value[0][1][2][0].toFixed(0)} ± ${error[0][1][2][0].toFixed(0)}`;

for (const metal of chosen.length > 0 ? chosen : Object.keys(PAPER)) {
  const [radius, spin, orbital] = PAPER[metal];
  const atoms = metal === 'Zr' ? 2 : 1;
  copyFileSync(join(EXAMPLES, `${metal}.in`), join(folder, `${metal}.in`));
  if (!existsSync(join(folder, `${metal}.UPF`)))
    runEspresso('ld1.x', folder, readFileSync(join(EXAMPLES, `${metal}.ld1.in`)));
  console.log(`\n${metal}: the paper has ${spin} for spin and ${orbital} for L`);
  const common = `run ${metal}.in --mesh ${{ Zr: '72,72,48', Fe: 160 }[metal] ?? 96} --temperature 300 --broadening 0.025 --compare-position --sphere ${radius}bohr`;
  for (const change of [
    '',
    `--bands ${BCC.includes(metal) ? 32 : 28 * atoms}`,
    `--bands ${48 * atoms}`,
    '--frozen 8',
    `--sphere ${(0.9 * radius).toFixed(2)}bohr`,
  ]) {
    const args = [COMMAND, ...`${common} ${change} --json --quiet --threads 1`.split(/ +/)];
    let result;
    try {
      result = JSON.parse(
        execFileSync(process.execPath, args, { cwd: folder, maxBuffer: 1e8, stdio: 'pipe' }),
      );
    } catch (error) {
      console.log(`  ${change}: ${String(error.stderr).trim()}`);
      process.exitCode = 1;
      continue;
    }
    const { withoutPosition, wannier, fermi, notes } = result;
    const tops = ['frozen', 'outer'].map((name) => (wannier.windows.value[name][1] - fermi[0]).toFixed(1));
    const warnings = notes.filter(({ level }) => level === 'warning').map(({ code }) => `; ${code}`);
    console.log(
      `  ${change || 'defaults'}: spin ${component(result.spin)}, ${component(withoutPosition.spin)} without A; ` +
        `L ${component(result.orbital)}, ${component(withoutPosition.orbital)} without A; ` +
        `windows to ${tops.join(' and ')} eV; bands ${(1000 * wannier.bandError.value.rms).toFixed(0)} meV; ${result.symmetry.group}${warnings.join('')}`,
    );
  }
}
