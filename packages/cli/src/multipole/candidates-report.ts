import { fixed, norm, printable } from '@hall/core';
import type { Candidate, CandidateOrders } from '@hall/multipole';
import { momentsPlot } from '@hall/plot';
import type { Report } from '../output/deliver.js';
import { columns, counted, csv } from '../output/text.js';
import { crystalLine, hallText, orderLine, propagationLines } from './lines.js';

/** What `hall multipole --json` prints for a bare crystal. */
export interface NumberedCandidates extends CandidateOrders {
  readonly candidates: (Candidate & { readonly number: number })[];
}

/** The most orbits that a cell of the table names. */
const NAMED_ORBITS = 6;

function orbitsText({ orbits }: Candidate, most = Infinity): string {
  const terms = Object.entries(orbits).map(([label, sign]) => `${sign < 0 ? '-' : '+'}${label}`);
  const reversed = terms.filter((term) => term.startsWith('-'));
  return terms.length > most
    ? `${terms.length} orbits${reversed.map((term) => `, ${term}`).join('')}`
    : terms.join('').slice(1);
}

function table(document: NumberedCandidates, folder?: string): string {
  const { candidates, cell, toroidal } = document;
  const rows = candidates.map((one) => ({
    '#': String(one.number),
    order: one.name + (one.dependsOnXi ? ' (ξ)' : ''),
    on: printable(orbitsText(one, NAMED_ORBITS)),
    BNS: one.magneticSpaceGroup.bns,
    'point group': one.magneticPointGroup.symbol,
    domains: String(one.domains),
    'net moment [μB]': fixed(norm(one.netMoment), 3),
    'Hall vector': hallText(one.hallVectors),
    'spin Hall, even': String(one.spinHallTEven.independent),
    odd: String(one.spinHallTOdd.independent),
  }));
  return [
    [
      crystalLine(document),
      ...propagationLines(document),
      `${counted(candidates.length, 'candidate')} in a cell of ${counted(cell.atoms.length, 'atom')}`,
    ].join('\n'),
    columns([Object.keys(rows[0]), ...rows.map(Object.values)]),
    [
      'The Hall vector is (σ_yz, σ_zx, σ_xy), in the frame of the file. The last columns count the independent spin Hall components, even and odd in time.',
      orderLine(toroidal),
      ...(folder === undefined ? [] : [`Wrote them to ${printable(folder)}`]),
    ].join('\n'),
  ].join('\n\n');
}

function csvOf({ candidates }: NumberedCandidates): string {
  const heading = [
    'number',
    'name',
    'orbits',
    'bns',
    'point_group',
    'domains',
    ...[...'xyz'].map((axis) => `net_moment_${axis} [muB]`),
  ];
  return csv([
    [...heading, 'hall_vector', 'spin_hall_even_nonzero', 'spin_hall_odd_nonzero', 'depends_on_xi'],
    ...candidates.map((one) => [
      ...[
        one.number,
        one.name,
        orbitsText(one),
        `BNS ${one.magneticSpaceGroup.bns}`,
        one.magneticPointGroup.symbol,
        one.domains,
      ],
      ...[
        ...one.netMoment,
        hallText(one.hallVectors),
        one.spinHallTEven.nonzero,
        one.spinHallTOdd.nonzero,
        String(one.dependsOnXi),
      ],
    ]),
  ]);
}

export function candidatesReport(document: NumberedCandidates, folder?: string): Report {
  const panels = document.candidates.map((one) => ({
    title: `${one.number}. ${one.name}`,
    caption: `BNS ${one.magneticSpaceGroup.bns}, ${one.hallVectors.length > 0 ? 'Hall effect allowed' : 'no Hall effect'}`,
    moments: one.moments,
  }));
  return {
    document,
    table: () => table(document, folder),
    csv: () => csvOf(document),
    plot: async () => momentsPlot(document.structure, document.cell, panels),
  };
}
