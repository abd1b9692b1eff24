import {
  type Atom,
  type BlochModel,
  type Mat3,
  type Note,
  ORTHOGONALISED,
  type Quantity,
  type RealSpaceOperator,
  type Vec3,
} from '@hall/core';
import { unpackedName } from '@hall/core/formats';
import { availableResponses } from '@hall/kubo';

type Need = keyof typeof NEEDS;

export interface Part {
  readonly name: 'hamiltonian' | 'position' | 'spin' | 'orbital' | 'spinProducts' | 'basis';
  readonly present: boolean;
  /** For S and L. */
  readonly source?: 'on-site' | 'supplied';
  /** The lattice vectors R on which it has elements. */
  readonly cells?: number;
  /** Where it came from, in words. */
  readonly origin?: string;
}

export interface Response {
  readonly name: string;
  readonly command: string;
  readonly available: boolean;
  readonly missing: readonly Need[];
}

/** What `hall info --json` prints. */
export interface InfoDocument {
  readonly schema: 'hall/info/1';
  readonly model?: string;
  readonly functions: number;
  readonly dimensions: 2 | 3;
  readonly spinDegeneracy: 1 | 2;
  readonly lattice: Quantity<Mat3>;
  readonly centres: Quantity<readonly Vec3[]>;
  readonly atoms?: readonly Atom[];
  readonly fermiEnergy?: Quantity<number>;
  readonly parts: readonly Part[];
  readonly responses: readonly Response[];
  /** How to get each thing that a response misses. */
  readonly remedies: Partial<Record<Need, string>>;
  readonly notes: readonly Note[];
}

const NEEDS = {
  spin: 'Read a checkpoint with its .spn file, or give --spin-order or --spin-matrices.',
  orbital: 'Give --projections or --orbital-matrices.',
  position: 'Read _tb.dat, _hr.dat with _r.dat, or a checkpoint with its .mmn file.',
  spinProducts:
    'Read a checkpoint of spinors with its .mmn and .spn files, without --symmetrize or --spin-matrices.',
};

/** The same for a model whose orbitals overlapped. */
const NEEDS_OF_OVERLAP = {
  ...NEEDS,
  spin: 'Make Wannier functions from the run.',
  orbital: 'Make Wannier functions from the run.',
  position: 'Make Wannier functions from the run. --no-position gives the values without it.',
};

const WITHOUT_VELOCITY = ['hall dos', 'hall fermi', 'hall chern'];

const RESPONSES: readonly (readonly [name: string, command: string, ...needs: Need[]])[] = [
  ['anomalous Hall', 'hall conductivity'],
  ['spin Hall', 'hall conductivity', 'spin'],
  ["spin Hall, Qiao's current", 'hall conductivity --spin-current qiao', 'spinProducts', 'position'],
  ['orbital Hall', 'hall conductivity', 'orbital'],
  ['optical conductivity', 'hall optical'],
  ['anomalous Nernst, thermal Hall', 'hall thermoelectric'],
  ['spin Nernst', 'hall thermoelectric', 'spin'],
  ['orbital Nernst', 'hall thermoelectric', 'orbital'],
  ['longitudinal, anomalous Hall angle', 'hall transport'],
  ['time-odd spin, spin Hall angle', 'hall transport', 'spin'],
  ['time-odd orbital, orbital Hall angle', 'hall transport', 'orbital'],
  ['density of states', 'hall dos'],
  ['Fermi level', 'hall fermi'],
  ['spin polarisation', 'hall fermi', 'spin'],
  ['Chern numbers', 'hall chern'],
  ['Berry curvature', 'hall curvature'],
  ['spin curvature', 'hall curvature', 'spin'],
  ['orbital curvature', 'hall curvature', 'orbital'],
];

function cellCount(operators: readonly RealSpaceOperator[]): number {
  const keys = operators.flatMap(({ cells }) =>
    Array.from({ length: cells.length / 3 }, (_, c) => cells.subarray(3 * c, 3 * c + 3).join()),
  );
  return new Set(keys).size;
}

/** A model's notes record where its parts came from, also after it has been stored. */
function partsOf(model: BlochModel): Part[] {
  const { hamiltonian, position, spin, orbital, spinProducts, basis, notes } = model;
  const said = (...codes: string[]) =>
    codes.flatMap((code) => notes.filter((note) => note.code === code)).at(0)?.message;
  const read =
    said('files-read')
      ?.match(/ from (.*)\.$/)?.[1]
      .split(', ') ?? [];
  const fromFiles = (kinds: RegExp) => {
    const names = read.filter((name) => kinds.test(unpackedName(name).replace(/\.fmt$/i, '')));
    return names.length > 0 ? `From ${names.join(', ')}.` : undefined;
  };
  const part = (name: Part['name'], operators?: readonly RealSpaceOperator[], origin?: string): Part =>
    operators ? { name, present: true, cells: cellCount(operators), origin } : { name, present: false };
  const moment = (name: 'spin' | 'orbital', ...codes: string[]): Part => ({
    ...part(name, model[name]?.components, said(`supplied-${name}-matrices`, ...codes)),
    source: { spin, orbital }[name]?.source,
  });
  return [
    part('hamiltonian', [hamiltonian], fromFiles(/(_tb\.dat|_hr\.dat|_wsvec\.dat|\.chk|\.eig)$/i)),
    part('position', position, said('position-formula') ?? fromFiles(/(_tb|_r)\.dat$/i)),
    moment('spin', 'on-site-spin', 'one-spin-channel'),
    moment('orbital', 'on-site-orbital-moment'),
    part('spinProducts', spinProducts?.hamiltonian, fromFiles(/\.(mmn|spn)$/i)),
    {
      name: 'basis',
      present: basis !== undefined,
      origin: basis && 'Atomic orbitals, from the projections.',
    },
  ];
}

export function infoDocument(model: BlochModel): InfoDocument {
  const { name, centres, dimensions, spinDegeneracy, lattice, atoms, fermiEnergy, notes } = model;
  const given: readonly string[] = availableResponses(model);
  const hadOverlap = notes.some(({ code }) => code === ORTHOGONALISED);
  const responses = RESPONSES.map(([name, command, ...usual]) => {
    const needs = new Set(usual);
    if (hadOverlap && !WITHOUT_VELOCITY.includes(command)) needs.add('position');
    const missing = [...needs].filter((need) => !model[need] && !given.includes(need));
    return { name, command, available: missing.length === 0, missing };
  });
  return {
    schema: 'hall/info/1',
    model: name,
    functions: centres.length,
    dimensions,
    spinDegeneracy,
    lattice: { unit: 'Å', value: lattice },
    centres: { unit: 'Å', value: centres },
    atoms,
    fermiEnergy: fermiEnergy === undefined ? undefined : { unit: 'eV', value: fermiEnergy },
    parts: partsOf(model),
    responses,
    remedies: Object.fromEntries(
      responses.flatMap(({ missing }) =>
        missing.map((need) => [need, (hadOverlap ? NEEDS_OF_OVERLAP : NEEDS)[need]]),
      ),
    ),
    notes,
  };
}
