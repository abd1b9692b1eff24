import { fixed, printable, type Structure } from '@hall/core';
import type { ClusterMultipoles, MultipoleDecomposition, OrbitWeights } from '@hall/multipole';
import { momentsPlot } from '@hall/plot';
import { tuple } from '@hall/plot/series';
import type { Report } from '../output/deliver.js';
import { columns, counted, csv } from '../output/text.js';
import { axesLine, crystalLine, hallText, irrepSum, orderLine, propagationLines } from './lines.js';

/** What `hall multipole --json` prints for a magnetic structure. */
export interface DecompositionDocument extends MultipoleDecomposition {
  readonly realCluster?: ClusterMultipoles;
}

const percent = (share: number) => `${fixed(100 * share, 2)}%`;

function orbitTable(orbit: OrbitWeights, toroidal: boolean): string {
  const { label, dimension, irreps, irrepWeights, share, lowestMT, lowestMOnly } = orbit;
  const rows = (toroidal ? orbit.basisMT : orbit.basisMOnly).map(
    ({ type, rank, irrep, size, weight, amplitudes }) => {
      const parts = Object.entries(amplitudes).filter(([, amplitude]) => Math.abs(amplitude) >= 5e-4);
      return {
        block: `${type}${rank} ${irrep ?? ''}`.trim(),
        vectors: String(size),
        weight: weight === null ? 'depends on ξ' : percent(weight),
        'amplitudes [μB]': parts.map(([name, amplitude]) => `${name}: ${fixed(amplitude, 3)}`).join(', '),
      };
    },
  );
  const weights = Object.entries(irrepWeights ?? {}).map(([irrep, weight]) => `${irrep} ${percent(weight)}`);
  return [
    `${printable(label)}: ${counted(dimension / 3, 'atom')} in a primitive cell, ${percent(share)} of |m|². Its irreps: ${irrepSum(irreps)}`,
    `The lowest multipole is ${lowestMT}, or ${lowestMOnly} without toroidal ones.${irrepWeights ? ` By irrep: ${weights.join(', ')}` : ''}`,
    columns([Object.keys(rows[0]), ...rows.map(Object.values)]),
  ].join('\n');
}

function clusterTable({
  centre,
  atoms,
  radius,
  norms,
  moments,
  densities,
  clusters,
}: ClusterMultipoles): string {
  const number = (value: number) => String(Number(value.toPrecision(6)));
  const rows = Object.keys(norms).map((name) => {
    const density = Math.hypot(...densities[name].value);
    return [
      name,
      fixed(norms[name], 4),
      moments[name].unit,
      density < 1e-9 ? '0' : number(density),
      densities[name].unit,
    ];
  });
  return [
    `The real cluster around ${tuple(centre)} has ${counted(atoms, 'atom')} within ${fixed(radius, 4)} Å. The cell has ${clusters} of them.`,
    columns([['multipole', 'norm', 'unit', 'density', 'unit'], ...rows]),
  ].join('\n');
}

function table(document: DecompositionDocument, toroidal: boolean): string {
  const { magneticSpaceGroup, magneticPointGroup, hallVectors, multipoles, modulations, realCluster } =
    document;
  const part = (heading: string[], orbits: OrbitWeights[]) => [
    heading.join('\n'),
    ...orbits.map((orbit) => orbitTable(orbit, toroidal)),
  ];
  return [
    `${crystalLine(document)}\nMagnetic group BNS ${magneticSpaceGroup.bns}, ${magneticPointGroup.symbol}. Hall vector: ${hallText(hallVectors)}`,
    ...(multipoles.length > 0 ? part(['k = 0', `${axesLine(document.axes)}.`], multipoles) : []),
    ...modulations.flatMap((modulation) => part(propagationLines(modulation), modulation.multipoles)),
    ...(realCluster ? [clusterTable(realCluster)] : []),
    orderLine(toroidal),
  ].join('\n\n');
}

function csvOf({ multipoles, modulations }: DecompositionDocument, toroidal: boolean): string {
  const rows = [{ k: [0, 0, 0], multipoles }, ...modulations].flatMap(({ k, multipoles: orbits }) =>
    orbits.flatMap((orbit) =>
      (toroidal ? orbit.basisMT : orbit.basisMOnly).map(({ type, rank, irrep, size, weight }) => [
        ...k,
        orbit.label,
        orbit.share,
        type,
        rank,
        irrep ?? '',
        size,
        weight ?? '',
      ]),
    ),
  );
  return csv([['k1', 'k2', 'k3', 'orbit', 'share', 'type', 'rank', 'irrep', 'size', 'weight'], ...rows]);
}

export function decompositionReport(
  structure: Structure,
  document: DecompositionDocument,
  toroidal: boolean,
): Report {
  const { magneticSpaceGroup, hallVectors, multipoles, modulations } = document;
  const names = [...multipoles, ...modulations.flatMap((part) => part.multipoles)].map((orbit) =>
    toroidal ? orbit.lowestMT : orbit.lowestMOnly,
  );
  const panel = {
    title: [...new Set(names)].slice(0, 4).join(', '),
    caption: `BNS ${magneticSpaceGroup.bns}, Hall vector: ${hallText(hallVectors)}`,
    moments: structure.moments!,
  };
  return {
    document,
    table: () => table(document, toroidal),
    csv: () => csvOf(document, toroidal),
    plot: async () => momentsPlot(structure.name, structure, [panel]),
  };
}
