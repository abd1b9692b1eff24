import { cross, fixed, type Mat3, norm, printable, toReduced, type Vec3 } from '@hall/core';
import { isWhole, largestSize, rounded, scaled } from '@hall/core/math';
import { short, tuple } from '@hall/plot/series';
import type { SpaceOperation, SpinHallForm, StandardPath, SymmetryDocument } from '@hall/symmetry';
import { columns, counted } from '../output/text.js';

const TYPES = ['no primed operations', 'not magnetic', 'primed rotations', 'primed translations'];

/** A sum such as "-x + 2 y". A term without a name is a constant. */
function sumOf(terms: readonly (readonly [name: string, factor: number])[], blank: string): string {
  const parts = terms
    .filter(([, factor]) => short(factor) !== '0')
    .map(([name, factor]) => {
      const size = short(Math.abs(factor));
      const term = name === '' ? size : size === '1' ? name : `${size}${blank}${name}`;
      return `${factor < 0 ? '-' : '+'}${blank}${term}`;
    });
  return parts
    .join(blank)
    .replace(/^\+\s?/, '')
    .replace(/^-\s/, '-');
}

/** Cartesian, and as [u v w] where a short lattice vector points that way. */
function direction(vector: Vec3, lattice: Mat3): string {
  const reduced = toReduced(vector, lattice);
  const unit = scaled(reduced, 1 / largestSize(reduced));
  const indices = [1, 2, 3, 4, 5, 6].map((times) => scaled(unit, times)).find((uvw) => isWhole(uvw, 1e-3));
  return tuple(vector) + (indices ? `, which is [${rounded(indices).join(' ')}] of the cell` : '');
}

function hallVerdict({
  hallVectors: vectors,
  lattice,
  magneticAtoms,
  assumedMomentDirection: assumed,
}: SymmetryDocument): string {
  if (vectors.length === 0) {
    const reason = magneticAtoms === 0 ? ', as the structure has no moments; --magmom gives it some' : '';
    return `An anomalous Hall effect is forbidden${assumed ? ', in any direction of the moments' : reason}.`;
  }
  const where =
    vectors.length === 1
      ? `along ${direction(vectors[0], lattice)}`
      : vectors.length === 2
        ? `in the plane normal to ${direction(cross(vectors[0], vectors[1]), lattice)}`
        : 'in any direction';
  if (assumed)
    return `An anomalous Hall effect is allowed, in any direction of the moments.\n  If they lie along z, the Hall vector (σ_yz, σ_zx, σ_xy) lies ${where}.`;
  return `An anomalous Hall effect is allowed.\n  The Hall vector (σ_yz, σ_zx, σ_xy) lies ${where}.`;
}

/** One line for each independent component with its multiples, and one for each other combination. */
function formLines(parity: string, { independent, components }: SpinHallForm, proviso: string): string {
  const heading = `Spin and orbital Hall tensor σ^c_ab (c_ab), ${parity} in time${proviso}: `;
  if (independent === 0) return `${heading}forbidden`;
  const chains = new Map<string, string[]>();
  const mixed: string[] = [];
  for (const [name, factors] of Object.entries(components)) {
    const terms = Object.entries(factors);
    const [[free, factor]] = terms;
    if (terms.length > 1 || short(Math.abs(factor)) !== '1') mixed.push(`${name} = ${sumOf(terms, ' ')}`);
    else chains.set(free, [...(chains.get(free) ?? []), sumOf([[name, factor]], ' ')]);
  }
  const alone = [...chains.values()].filter((chain) => chain.length === 1).join(', ');
  const related = [...chains.values()].filter((chain) => chain.length > 1).map((chain) => chain.join(' = '));
  return [heading + counted(independent, 'independent component'), alone, ...related, ...mixed]
    .filter(Boolean)
    .join('\n  ');
}

function pathLines({ bravais, variant, segments }: StandardPath): string {
  const stops = segments.map(({ from, to }, i) =>
    i > 0 && segments[i - 1].to.label === from.label
      ? `-${to.label}`
      : `${i > 0 ? ' | ' : ''}${from.label}-${to.label}`,
  );
  const points = new Map(segments.flatMap(({ from, to }) => [from, to]).map(({ label, k }) => [label, k]));
  const rows = [...points].map(([label, k]) => [label, ...k.map((x) => fixed(x, 6))]);
  return `Band path (${bravais}, ${variant}), in reduced coordinates of the cell: ${stops.join('')}\n${columns(rows)}`;
}

function operationText({ rotation, translation, timeReversal }: SpaceOperation): string {
  const coordinates = rotation.map((row, i) =>
    sumOf(
      [...row.map((factor, j) => ['xyz'[j], factor] as const), ['', Number(short(translation[i])) % 1]],
      '',
    ),
  );
  return `  ${coordinates.join(',')},${timeReversal ? '-1' : '+1'}`;
}

export function symmetryTable(document: SymmetryDocument, listOperations = false): string {
  const {
    structure = 'Structure',
    parentSpaceGroup: parent,
    magneticSpaceGroup: magnetic,
    netMoment,
  } = document;
  const assumed = document.assumedMomentDirection;
  const proviso = assumed ? ', if the moments lie along z' : '';
  const net =
    norm(netMoment) < 5e-5
      ? 'no net moment'
      : `net moment ${assumed ? short(norm(netMoment)) : tuple(netMoment)} μB`;
  const moments =
    document.magneticAtoms > 0
      ? `, ${document.magneticAtoms} with moments of up to ${short(document.largestMoment)} μB, ${net}`
      : '';
  const groups = [
    `Space group of the atoms  ${parent.symbol} (${parent.number}), point group ${parent.pointGroup}`,
    `Magnetic space group      BNS ${magnetic.bns}, type ${magnetic.type} (${TYPES[magnetic.type - 1]})${document.kZero ? '' : ', k ≠ 0'}${proviso}`,
    `Magnetic point group      ${document.magneticPointGroup.symbol}, of order ${document.magneticPointGroup.order}${proviso}`,
    `Operations of the cell    ${magnetic.operations}, of which ${magnetic.primed} reverse time${proviso}`,
    ...(listOperations ? document.operations.map(operationText) : []),
  ];
  const meshes = document.kPoints.map(
    ({ mesh, shift, magnetic, nonmagnetic }) =>
      `Mesh ${mesh.join('×')}${shift.includes(1) ? `, shift ${shift}` : ''}: ${counted(magnetic, 'irreducible point')} (${nonmagnetic} without the moments)${proviso}`,
  );
  return [
    `${printable(structure)}: ${counted(document.atoms, 'atom')}${moments}`,
    groups.join('\n'),
    hallVerdict(document),
    formLines('even', document.spinHallTEven, proviso),
    formLines('odd', document.spinHallTOdd, proviso),
    meshes.join('\n'),
    pathLines(document.bandPath),
    `Tensors are Cartesian, with the lattice vectors, in Å:\n${columns(document.lattice.map((row) => row.map((x) => fixed(x, 6))))}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}
