// Writes the pw.x input of one run.
import { elementOf, InputError, type Vec3, vec3 } from '@hall/core';
import { fortranString, type PwSpecies } from '@hall/core/formats';
import { meshSize, scaled } from '@hall/core/math';
import { cellsOf, showCounts } from '../cells.js';
import { OUTDIR, PREFIX } from './layout.js';
import type { Template } from './template.js';

export interface RunPlan {
  readonly supercell: Vec3;
  /** The indices of the magnetic species, and a direction for each of their atoms. None if nonmagnetic. */
  readonly magnetic: readonly number[];
  readonly spins: readonly Vec3[];
  readonly inputFolder: string;
}

interface RunSpecies extends PwSpecies {
  /** Its index in the user's input. */
  readonly origin: number;
  readonly spin?: Vec3;
}

type Values = Record<string, string | number>;

/** pw.x's ntypx. */
export const MAX_SPECIES = 10;

/** The keys that describe the user's cell, magnetic state or files, and so are dropped or set anew. */
const REPLACED: Record<string, RegExp | undefined> = {
  control: /^(restart_mode|wfcdir|disk_io)$/,
  system:
    /^(celldm|[abc]|cos(ab|ac|bc)|nspin|noncolin|angle[12]|\w+_magnetization|lambda|b_field|starting_spin_angle|lforcet)(\(|$)|\(\d+\)$/,
  electrons: /^starting(pot|wfc)$/,
};

const row = (vector: Vec3): string => vector.map((x) => x.toFixed(12).padStart(17)).join(' ');
const degrees = (radians: number): string => ((radians * 180) / Math.PI).toFixed(6);

/** pw.x gives one direction to a species, so each magnetic atom becomes one, with a label of three characters. */
function populate({ crystal, input }: Template, { supercell, magnetic, spins }: RunPlan) {
  const species: RunSpecies[] = crystal.species
    .map((kind, origin) => ({ ...kind, origin }))
    .filter(({ origin }) => !magnetic.includes(origin));
  if (species.length + spins.length > MAX_SPECIES) {
    throw new InputError(
      `the ${showCounts(supercell)} cell needs ${species.length + spins.length} species, one for each of its ${spins.length} spins included, but pw.x takes ${MAX_SPECIES}`,
      'Choose a smaller supercell, or fewer magnetic species.',
      { file: input.file },
    );
  }
  const remaining = [...spins];
  const atoms = cellsOf(supercell).flatMap((cell) =>
    crystal.atoms.map(({ species: origin, position }) => {
      let { label } = crystal.species[origin];
      if (magnetic.includes(origin)) {
        const stem = elementOf(label) ?? label.slice(0, 2);
        const labels = [...'1234567890'].map((digit) => stem + digit);
        label = labels.find((free) => species.every((kind) => kind.label !== free))!;
        species.push({ ...crystal.species[origin], label, origin, spin: remaining.shift() });
      }
      return `${label} ${row(vec3((axis) => (position[axis] + cell[axis]) / supercell[axis]))}`;
    }),
  );
  return { species, atoms };
}

function speciesValues({ system }: Template, { origin, spin }: RunSpecies, index: number): Values {
  const values: Values = {};
  for (const [key, { text }] of system.entries) {
    const [, name, number] = /^(\w+)\((\d+)\)$/.exec(key) ?? [];
    if (Number(number) === origin + 1 && !REPLACED.system!.test(name)) values[`${name}(${index + 1})`] = text;
  }
  if (!spin) return values;
  const size = Math.abs(system.number(`starting_magnetization(${origin + 1})`) ?? 0) || 0.5;
  return {
    ...values,
    [`starting_magnetization(${index + 1})`]: size,
    [`angle1(${index + 1})`]: degrees(Math.atan2(Math.hypot(spin[0], spin[1]), spin[2])),
    [`angle2(${index + 1})`]: degrees(Math.atan2(spin[1], spin[0])),
  };
}

function systemValues({ system, grid }: Template, { supercell, spins }: RunPlan): Values {
  const values: Values = { ibrav: 0 };
  const scale = (key: string, factor: number) => {
    const given = system.number(key);
    if (given) values[key] = key === 'tot_charge' ? given * factor : Math.ceil(given * factor);
  };
  const spinors = spins.length > 0 || system.logical('lspinorb');
  if (spinors) values.noncolin = '.true.';
  scale('nbnd', (meshSize(supercell) * (spinors ? 2 : 1)) / (system.logical('noncolin') ? 2 : 1));
  scale('tot_charge', meshSize(supercell));
  supercell.forEach((copies, axis) => {
    values[`nr${axis + 1}`] = grid[axis] * copies;
    scale(`nr${axis + 1}s`, copies);
  });
  return values;
}

function controlValues({ input }: Template, { inputFolder }: RunPlan): Values {
  const values = { calculation: "'scf'", prefix: fortranString(PREFIX), outdir: fortranString(OUTDIR) };
  const folder = input.namelists.get('control')?.string('pseudo_dir');
  if (folder === undefined || folder.startsWith('/')) return values;
  return { ...values, pseudo_dir: fortranString(`${inputFolder}/${folder}`) };
}

function namelistText({ input }: Template, name: string, values: Values): string[] {
  const kept = [...(input.namelists.get(name)?.entries ?? [])]
    .filter(([key]) => !REPLACED[name]?.test(key))
    .map(([key, { text }]) => [key, text]);
  const all = Object.entries({ ...Object.fromEntries(kept), ...values });
  return [`&${name}`, ...all.map(([key, value]) => `  ${key} = ${value}`), '/'];
}

export function pwText(template: Template, plan: RunPlan): string {
  const { crystal, kMesh, kShift } = template;
  const { species, atoms } = populate(template, plan);
  // The threshold is an energy of the whole cell.
  const threshold = template.input.namelists.get('electrons')?.number('conv_thr');
  const electrons: Values = threshold
    ? { conv_thr: (threshold * meshSize(plan.supercell)).toExponential(3) }
    : {};
  const system: Values = Object.assign(
    { nat: atoms.length, ntyp: species.length, ...systemValues(template, plan) },
    ...species.map((kind, index) => speciesValues(template, kind, index)),
  );
  return [
    ...namelistText(template, 'control', controlValues(template, plan)),
    ...namelistText(template, 'system', system),
    ...namelistText(template, 'electrons', electrons),
    'ATOMIC_SPECIES',
    ...species.map(({ label, mass, pseudopotential }) => `${label} ${mass} ${pseudopotential}`),
    'CELL_PARAMETERS angstrom',
    ...crystal.lattice.map((vector, axis) => row(scaled(vector, plan.supercell[axis]))),
    'ATOMIC_POSITIONS crystal',
    ...atoms,
    'K_POINTS automatic',
    [...kMesh.map((count, axis) => count / plan.supercell[axis]), ...kShift].join(' '),
    '',
  ].join('\n');
}
