// What hall takes from the input of WannierTools, wt.in.
import { InputError, norm, type Place, type Vec3, vec3 } from '@hall/core';
import { type Line, type Namelist, quoted } from '@hall/core/formats';
import { scaled } from '@hall/core/math';
import type { Order } from '../assemble/spin-evidence.js';
import { MAX_ENERGY } from '../files/matrix-table.js';
import { type Cards, readCards } from './cards.js';
import { namelistOf } from './syntax.js';

/** The Hamiltonian that an input names. */
export interface Naming {
  readonly file: string;
  /** The name of the Hamiltonian's file, relative to the input's folder. */
  readonly hrFile: string;
  readonly hrPlace: Place;
}

export interface Input extends Naming, Cards {
  readonly sparse: boolean;
  /** WannierTools takes a sparse file of OpenMX to be in Hartree. */
  readonly inHartree: boolean;
  /** The overlap matrix of a basis that is not orthogonal. It is named as a Hamiltonian is. */
  readonly overlap?: Naming;
  /** SOC > 0: two functions for each projector. */
  readonly spinors: boolean;
  /** The order in which WannierTools takes the spins, by its Package. */
  readonly spinOrder: Order;
  readonly fermiEnergy?: number;
  /** The differing Fermi levels of several inputs. */
  readonly rivalLevels?: readonly number[];
  /** In eV: WannierTools adds zeeman · σ/2 to each orbital. */
  readonly zeeman?: Vec3;
  /** The line that sets an electric field, which WannierTools adds only to a cell with vacuum. */
  readonly electricField?: Place;
  /** In Å: WannierTools drops the hoppings that are longer. */
  readonly cutoff?: number;
  /** The refusal of a model that hall cannot treat rightly. */
  readonly unsupported?: InputError;
  /** Why the names of the projectors cannot be used. */
  readonly projectorDoubt?: string;
}

const FILE_KEYS = [
  ...['hrfile', 'package', 'particle', 'kportb'],
  ...['is_hrfile', 'is_sparse', 'is_sparse_hr', 'orthogonal_basis', 'overlapfile'],
];
const FIELD_KEYS = ['electric_field_in_evpa', 'symmetrical_electric_field_in_evpa'];
const SYSTEM_KEYS = [
  ...['soc', 'e_fermi', 'add_zeeman_field', 'zeeman_energy_in_ev', 'effective_gfactor'],
  ...['bx', 'by', 'bz', 'bmagnitude', 'btheta', 'bphi', ...FIELD_KEYS],
];

/** In eV/T. */
const BOHR_MAGNETON = 5.7883818e-5;

/** WannierTools takes smaller fields as absent. */
const NO_FIELD = 1e-6;

function bounded(system: Namelist, key: string): number | undefined {
  const value = system.number(key);
  if (value === undefined || Math.abs(value) <= MAX_ENERGY) return value;
  throw new InputError(`${key} is too large to be physical`, 'Correct it.', system.get(key));
}

/** Bmagnitude with its angles comes before Bx, By and Bz. With neither, the field is 1 T along the angles. */
function zeemanOf(system: Namelist): Vec3 | undefined {
  if (!system.logical('add_zeeman_field')) return undefined;
  const value = (key: string, usual = 0): number => bounded(system, key) ?? usual;
  const [theta, phi] = ['btheta', 'bphi'].map((key) => (value(key) * Math.PI) / 180);
  const field = vec3((axis) => value(`b${'xyz'[axis]}`));
  const [magnitude, length] = [value('bmagnitude'), norm(field)];
  const byAngles = Math.abs(magnitude) > NO_FIELD || length <= NO_FIELD;
  const direction: Vec3 = byAngles
    ? [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)]
    : scaled(field, 1 / length);
  const tesla = byAngles ? magnitude || 1 : length;
  return scaled(
    direction,
    value('zeeman_energy_in_ev') || value('effective_gfactor', 2) * BOHR_MAGNETON * tesla,
  );
}

const isOpenMx = (files: Namelist): boolean => files.string('package')?.trim() === 'OPENMX';

function overlapOf(files: Namelist): Naming | undefined {
  const [hrFile, hrPlace] = [files.string('overlapfile')?.trim(), files.get('overlapfile')];
  if (files.logical('orthogonal_basis') !== false || !hrFile) return undefined;
  return { file: hrPlace!.file!, hrFile, hrPlace: hrPlace! };
}

function unsupportedBy(files: Namelist, system: Namelist, sparse: boolean): InputError | undefined {
  const particle = files.string('particle') ?? 'electron';
  if (!/electron/i.test(particle)) {
    return new InputError(
      `Particle is ${quoted(particle)}, so the file holds no Hamiltonian of electrons`,
      "For phonons, give phonopy's own files to hall phonon.",
      files.get('particle'),
    );
  }
  const hasOverlap = files.logical('orthogonal_basis') === false;
  if (hasOverlap && !(sparse && overlapOf(files))) {
    return new InputError(
      'Orthogonal_Basis is false, which needs a sparse Hamiltonian and an overlap matrix',
      'Set Is_Sparse_Hr and Overlapfile.',
      files.get('orthogonal_basis'),
    );
  }
  if (hasOverlap && !isOpenMx(files) && /openmx/i.test(files.string('package') ?? '')) {
    return new InputError(
      'WannierTools takes the Hamiltonian in Hartree for Package OPENMX, and in eV for any other spelling',
      'Write OPENMX if it is in Hartree, or else remove Package.',
      files.get('package'),
    );
  }
  if (hasOverlap && system.logical('add_zeeman_field')) {
    return new InputError(
      'Add_Zeeman_Field is set for a basis that is not orthogonal',
      'Remove it, and add the term to the Hamiltonian, times the overlap.',
      system.get('add_zeeman_field'),
    );
  }
  const builtIn = /kp/i.test(files.string('kportb') ?? '') ? 'kportb' : 'is_hrfile';
  if (builtIn === 'kportb' || files.logical('is_hrfile') === false) {
    return new InputError(
      `${builtIn === 'kportb' ? 'KPorTB' : 'Is_HrFile'} asks for a Hamiltonian that is built into WannierTools`,
      'Write the model as a _hr.dat or JSON file.',
      files.get(builtIn),
    );
  }
  if (files.string('hrfile')?.includes('HWR'))
    return new InputError('hall does not read HWR files', 'Give a _hr.dat file.', files.get('hrfile'));
  if (sparse && isOpenMx(files) && !hasOverlap) {
    return new InputError(
      'a sparse file with Package OPENMX may be in Hartree or in eV',
      'Write it in eV, and remove Package.',
      files.get('package'),
    );
  }
  if (system.logical('add_zeeman_field') && !system.number('soc')) {
    return new InputError(
      'Add_Zeeman_Field is set for a Hamiltonian without spin (SOC = 0)',
      'Remove it, or give a Hamiltonian with both spins.',
      system.get('add_zeeman_field'),
    );
  }
  return undefined;
}

export function namingOf(lines: readonly Line[]): Naming {
  const files = namelistOf(lines, 'tb_file', ['hrfile']);
  return {
    file: lines[0].file!,
    hrFile: files.string('hrfile')?.trim() || 'wannier90_hr.dat',
    hrPlace: files.get('hrfile') ?? files.place,
  };
}

export function parseInput(lines: readonly Line[]): Input {
  const files = namelistOf(lines, 'tb_file', FILE_KEYS);
  const system = namelistOf(lines, 'system', SYSTEM_KEYS);
  const soc = system.number('soc') ?? 0;
  if (!Number.isInteger(soc) || soc < 0)
    throw new InputError(`SOC is ${soc}`, 'Give 1 for spinors, or else 0.', system.get('soc'));
  const sparse = Boolean(files.logical('is_sparse') || files.logical('is_sparse_hr'));
  const isInterleaved = /QE|quantum[- ]?espresso|pwscf|VASP6/i.test(files.string('package') ?? '');
  const field = FIELD_KEYS.find((key) => Math.abs(system.number(key) ?? 0) > NO_FIELD);
  return {
    ...namingOf(lines),
    sparse,
    inHartree: sparse && isOpenMx(files),
    overlap: overlapOf(files),
    spinors: soc > 0,
    spinOrder: isInterleaved ? 'interleaved' : 'blocked',
    fermiEnergy: bounded(system, 'e_fermi'),
    zeeman: zeemanOf(system),
    electricField: field === undefined ? undefined : system.get(field),
    cutoff: namelistOf(lines, 'parameters', ['rcut']).number('rcut'),
    unsupported: unsupportedBy(files, system, sparse),
    ...readCards(lines, soc > 0 ? 2 : 1),
  };
}
