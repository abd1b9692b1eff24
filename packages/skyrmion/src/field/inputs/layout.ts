// The files of a set of runs, and the script that runs them.
import type { Vec3 } from '@hall/core';
import type { MagneticCrystal } from '../../types.js';

export const INDEX_FILE = 'spin-runs.json';
export const INDEX_SCHEMA = 'hall/spin-runs/1';
export const NONMAGNETIC_FOLDER = 'nonmagnetic';
export const POTENTIAL = 'potential';
export const PREFIX = 'pwscf';
export const OUTDIR = './tmp';

/** The content of `spin-runs.json`. */
export interface SpinRunIndex {
  readonly schema: string;
  readonly crystal: MagneticCrystal;
  readonly supercell: Vec3;
  /** The starting directions, site by site within each cell, and the cells with their first index fastest. */
  readonly runs: readonly { readonly folder: string; readonly spins: readonly Vec3[] }[];
}

export const componentsOf = (quantity: 'field' | 'magnetization'): string[] =>
  ['x', 'y', 'z'].map((axis) => `${quantity}-${axis}`);

const ppInput = (name: string, plot: number, component: number): [string, string] => [
  `${name}.pp.in`,
  `&inputpp
  prefix = '${PREFIX}'
  outdir = '${OUTDIR}'
  filplot = '${OUTDIR}/plot'
  plot_num = ${plot}
  spin_component = ${component}
/
&plot
  iflag = 3
  output_format = 6
  fileout = '${name}.cube'
/
`,
];

/** The name and text of each input of pp.x. */
export function ppInputs(magnetic: boolean): [string, string][] {
  const vectors = [
    ...componentsOf('field').map((name, axis) => ppInput(name, 18, axis + 1)),
    ...componentsOf('magnetization').map((name, axis) => ppInput(name, 13, axis + 1)),
  ];
  return [ppInput(POTENTIAL, 1, 0), ...(magnetic ? vectors : [])];
}

/** It holds nothing from the user's input. */
export const RUN_SCRIPT = `#!/bin/sh
# Runs pw.x and pp.x in the folders given, or in all, and skips what is done.
# For other launchers: PW="mpirun pw.x" PP="mpirun pp.x" sh run.sh
cd "$(dirname "$0")" || exit 1
[ $# -gt 0 ] || set -- ${NONMAGNETIC_FOLDER} run-*/
converged() { grep -qs 'convergence has been achieved' pw.out && grep -qs 'JOB DONE' pw.out; }
status=0
for run in "$@"; do
  (
    cd "$run" || exit 1
    converged || { rm -f ./*.pp.out ./*.cube; \${PW:-pw.x} -in pw.in >pw.out; converged; } || exit 1
    for input in *.pp.in; do
      name=\${input%.pp.in}
      [ -f "$name.cube" ] && grep -qs 'JOB DONE' "$name.pp.out" && continue
      \${PP:-pp.x} -in "$input" >"$name.pp.out" || exit 1
    done
  ) || { echo "$run failed or did not converge: see its .out files" >&2; status=1; }
done
exit $status
`;
