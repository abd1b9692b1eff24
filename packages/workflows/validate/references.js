// The orbital Hall conductivity with L in spheres, for the Cu and V of ../shared/data/wannier: from the states of
// Quantum ESPRESSO with Wannier90's gauge and with hall's, and from hall run alone. It also times both chains on one core.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hasProgram, referencePath } from '../../../tools/testing/index.js';
import { describeMachine, peerEnvironment } from '../../../tools/testing/peers.js';

/** The radius in bohr, and σ^z_xy of the separate NumPy implementation. */
const REFERENCES = { Cu: [2.29, -1258], V: [2.42, 3882] };

const ZONE = '--mesh 40 --temperature 300 --broadening 0.025 --threads 1';

function validate(metal) {
  const [radius, expected] = REFERENCES[metal];
  const cwd = mkdtempSync(join(tmpdir(), 'hall-references-'));
  function timed(program, args) {
    const began = performance.now();
    const printed = execFileSync(program, args, {
      cwd,
      env: peerEnvironment(),
      maxBuffer: 1e8,
      stdio: 'pipe',
    });
    return { printed, seconds: (performance.now() - began) / 1000 };
  }
  const hall = (line) =>
    timed(process.execPath, [
      join(import.meta.dirname, '../../cli/bin/hall.js'),
      ...line.split(' '),
      '--json',
    ]);
  function check(what, { printed }, bound) {
    const value = JSON.parse(printed).orbital.value[0][2][0][1];
    const error = Math.abs(value / expected - 1);
    console.log(
      `  ${error < bound ? 'ok    ' : 'FAILED'} ${what}: ${value.toFixed(1)}, ${(100 * error).toFixed(2)}% from ${expected}`,
    );
    if (!(error < bound)) process.exitCode = 1;
  }

  console.log(`\n${metal}`);
  const peers = timed('bash', [
    referencePath('wannier/make-model.sh'),
    metal,
    '8',
    referencePath(`dft/${metal}.pbe-tm.UPF`),
  ]);
  const win = readFileSync(join(cwd, `${metal}.win`), 'utf8');
  const [fermi, top] = [/fermi_energy = (\S+)/, /dis_win_max = (\S+)/].map((entry) => entry.exec(win)[1]);
  // The value depends on the outer window, so hall gets that of the reference.
  const outer = `--outer ${top - fermi}`;
  const own = hall(
    `run scf.in ${outer} --allow-one-projector --wannier-mesh 8 --sphere ${radius}bohr ${ZONE}`,
  );
  console.log(
    `  pw.x, pw2wannier90.x and wannier90.x ${peers.seconds.toFixed(0)} s; hall run, to the tensor, ${own.seconds.toFixed(1)} s: ${(own.seconds / peers.seconds).toFixed(2)}×`,
  );
  check('hall run', own, 0.1);
  function fromStates(flags) {
    const { printed } = hall(
      `wannierise tmp/${metal}.save --fermi ${fermi} --sphere ${radius}bohr --output model.hall ${flags}`,
    );
    check(`the states of pw.x, ${flags}`, hall(`conductivity model.hall ${ZONE}`), 0.02);
    return JSON.parse(printed);
  }
  fromStates(`--gauge ${metal}.chk --position-formula transl-inv`);
  fromStates(`--gauge ${metal}.chk`);
  fromStates(`${outer} --position-formula transl-inv`);
  const [estimated, measured] = [fromStates(outer), JSON.parse(own.printed).wannier];
  const peerSteps = readFileSync(join(cwd, `${metal}.wout`), 'utf8').match(/^ +\d+ .*<-- DIS$/gm).length;
  const milli = ({ bandError }) => (1000 * bandError.value.rms).toFixed(1);
  console.log(
    `  disentanglement: ${estimated.disentanglement.iterations} steps, and ${peerSteps} in Wannier90`,
  );
  console.log(`  error of the bands: ${milli(estimated)} meV estimated, ${milli(measured)} meV measured`);
  rmSync(cwd, { recursive: true });
}

if (existsSync(referencePath('wannier')) && ['pw.x', 'pw2wannier90.x', 'wannier90.x'].every(hasProgram)) {
  console.log(describeMachine());
  const chosen = process.argv.slice(2);
  for (const metal of chosen.length > 0 ? chosen : Object.keys(REFERENCES)) validate(metal);
} else console.log('Skipped: Quantum ESPRESSO, Wannier90 or the reference data in ../shared are absent.');
