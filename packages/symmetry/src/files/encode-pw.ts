// An input of pw.x, and the one home of the settings that hall chooses from a structure alone.
import { norm, type Note, RYDBERG, standardWeight, type Structure, type Vec3, warning } from '@hall/core';
import { minus } from '@hall/core/math';
import { hasVacuum, symmetricMesh } from '../symmetric-mesh.js';
import { decimal, degrees, row, safeName } from './columns.js';

/** In 1/Å, between the k-points. */
const K_SPACING = 0.18;

/** In Å. States do not disperse across so wide a gap. */
const VACUUM = 7;

/** In eV: the width of Marzari and Vanderbilt's smearing. */
const USUAL_SMEARING = 0.02 * RYDBERG;

/** In eV. It is a guess for potentials that are not known. */
const UNKNOWN_CUTOFF = 80 * RYDBERG;

/** In eV for each atom. It settles the bands; forces need a tighter one. */
const SCF_TOLERANCE = 1e-7;

const MIXING = { plain: 0.7, magnetic: 0.4 };
const ITERATIONS = 200;
const PW_SPECIES = 10;

/** In μB. */
const SAME_MOMENT = 1e-6;

/** Energies are in eV. */
export interface PwSettings {
  /** True by default. */
  readonly spinOrbit?: boolean;
  readonly cutoff?: number;
  readonly kMesh?: Vec3;
  readonly smearing?: number;
  readonly mixing?: number;
  /** For each atom. */
  readonly scfTolerance?: number;
  /** By element. Without them, the largest moment starts with half of its valence charge polarised. */
  readonly valences?: Readonly<Record<string, number>>;
}

/** It is Γ-centred, has the symmetry of the lattice, and has one point across a vacuum. */
export const usualKMesh = (structure: Structure): Vec3 =>
  symmetricMesh(structure.lattice, K_SPACING, (axis) => hasVacuum(structure, axis, VACUUM));

interface Kind {
  readonly element: string;
  readonly label: string;
  readonly moment: Vec3;
}

/** pw.x gives a starting moment to a species, so each distinct one is a species. */
function kindsOf({ atoms, moments }: Structure): { kinds: Kind[]; labels: string[] } {
  const kinds: Kind[] = [];
  const labels = atoms.map(({ species: element }, index) => {
    const moment = moments?.[index] ?? [0, 0, 0];
    const own = kinds.filter((kind) => kind.element === element);
    const known = own.find((kind) => norm(minus(kind.moment, moment)) < SAME_MOMENT);
    return (known ?? kinds[kinds.push({ element, label: `${element}${own.length || ''}`, moment }) - 1])
      .label;
  });
  return { kinds, labels };
}

/** Moments are shares of the valence charge, which every version of pw.x reads alike. */
function spinLines(kinds: readonly Kind[], { spinOrbit = true, valences }: PwSettings): string[] {
  const largest = Math.max(...kinds.map(({ moment }) => norm(moment)));
  const isCollinear = !spinOrbit && kinds.every(({ moment: [x, y] }) => Math.hypot(x, y) < SAME_MOMENT);
  const starts = kinds.flatMap(({ element, moment }, index) => {
    if (norm(moment) < SAME_MOMENT) return [];
    const [[x, y, z], at] = [moment, `(${index + 1})`];
    const share = Math.min(1, norm(moment) / (valences?.[element] ?? 2 * largest));
    return isCollinear
      ? `starting_magnetization${at} = ${decimal(Math.sign(z) * share)}`
      : `starting_magnetization${at} = ${decimal(share)}, angle1${at} = ${degrees(Math.atan2(Math.hypot(x, y), z))}, angle2${at} = ${degrees(Math.atan2(y, x))}`;
  });
  if (spinOrbit) return ['noncolin = .true., lspinorb = .true.', ...starts];
  return starts.length === 0 ? [] : [isCollinear ? 'nspin = 2' : 'noncolin = .true.', ...starts];
}

const inRydberg = (energy: number): number => Number((energy / RYDBERG).toPrecision(10));

/** The atoms' species must be elements. The input looks for `ELEMENT.upf` in the folder where it is run. */
export function encodePwInput(
  structure: Structure,
  settings: PwSettings = {},
): { text: string; notes: Note[] } {
  const { name, lattice, atoms } = structure;
  const { kinds, labels } = kindsOf(structure);
  const isMagnetic = kinds.some(({ moment }) => norm(moment) >= SAME_MOMENT);
  const {
    cutoff = UNKNOWN_CUTOFF,
    kMesh = usualKMesh(structure),
    smearing = USUAL_SMEARING,
    mixing = isMagnetic ? MIXING.magnetic : MIXING.plain,
    scfTolerance = SCF_TOLERANCE,
  } = settings;
  const namelist = (title: string, lines: string[]) => [
    `&${title}`,
    ...lines.map((line) => `  ${line}`),
    '/',
  ];
  const lines = [
    `! ${safeName(name)}`,
    ...(settings.valences ? [] : ['! Supply fully relativistic pseudopotentials, and converge the cutoff.']),
    ...namelist('control', ["pseudo_dir = '.'"]),
    ...namelist('system', [
      `ibrav = 0, nat = ${atoms.length}, ntyp = ${kinds.length}, ecutwfc = ${inRydberg(cutoff)}`,
      `occupations = 'smearing', smearing = 'mv', degauss = ${inRydberg(smearing)}`,
      ...spinLines(kinds, settings),
    ]),
    ...namelist('electrons', [
      `conv_thr = ${inRydberg(scfTolerance * atoms.length).toExponential(2)}, mixing_beta = ${mixing}, electron_maxstep = ${ITERATIONS}`,
    ]),
    'ATOMIC_SPECIES',
    ...kinds.map(({ label, element }) => `${label} ${standardWeight(element) ?? 0} ${element}.upf`),
    'CELL_PARAMETERS angstrom',
    ...lattice.map((vector) => row(vector, 12)),
    'ATOMIC_POSITIONS crystal',
    ...atoms.map(({ position }, index) => `${labels[index].padEnd(4)} ${row(position, 12)}`),
    'K_POINTS automatic',
    `${kMesh.join(' ')} 0 0 0`,
  ];
  const message = `A pw.x input has over ${PW_SPECIES} species, which needs a pw.x that is built for more (ntypx).`;
  return {
    text: `${lines.join('\n')}\n`,
    notes: kinds.length > PW_SPECIES ? [warning('many-species', message)] : [],
  };
}
