import { norm, printable, type Vec3 } from '@hall/core';
import type { MultipoleBasis } from '@hall/multipole';
import { momentsPlot } from '@hall/plot';
import type { Report } from '../output/deliver.js';
import { columns, csv } from '../output/text.js';
import { crystalLine, irrepSum, orderLine, propagationLines } from './lines.js';

function table(basis: MultipoleBasis): string {
  const orbits = basis.orbits.map(({ label, dimension, irreps, blocks }) => {
    const rows = blocks.map(({ vectors, dependsOnXi }) => [
      vectors.map(({ name }) => name).join(', '),
      dependsOnXi ? 'yes' : 'no',
    ]);
    return `${printable(label)}: ${dimension} vectors. Its irreps: ${irrepSum(irreps)}\n${columns([['vectors', 'depend on ξ'], ...rows])}`;
  });
  return [
    [crystalLine(basis), ...propagationLines(basis)].join('\n'),
    ...orbits,
    `${orderLine(basis.toroidal)} --json and --csv give the vectors.`,
  ].join('\n\n');
}

export function basisReport(basis: MultipoleBasis): Report {
  const vectors = basis.orbits.flatMap(({ label, atoms, blocks }) =>
    blocks.flatMap((block) => block.vectors.map((vector) => ({ label, atoms, ...vector }))),
  );
  const rows = () =>
    vectors.flatMap(({ label, atoms, name, real, imaginary }) =>
      atoms.map((atom, at) => [label, name, atom + 1, ...real[at], ...(imaginary?.[at] ?? [0, 0, 0])]),
    );
  const panels = () =>
    vectors.map(({ label, atoms, name, real, imaginary }) => {
      const moments = basis.cell.atoms.map((): Vec3 => [0, 0, 0]);
      const isReal = real.some((moment) => norm(moment) > 1e-6);
      atoms.forEach((atom, at) => (moments[atom] = (isReal ? real : imaginary!)[at]));
      return {
        title: name,
        caption: label + (imaginary ? `, ${isReal ? 'real' : 'imaginary'} part` : ''),
        moments,
      };
    });
  return {
    document: basis,
    table: () => table(basis),
    csv: () => csv([['orbit', 'vector', 'atom', 're_x', 're_y', 're_z', 'im_x', 'im_y', 'im_z'], ...rows()]),
    plot: async () => momentsPlot(basis.structure, basis.cell, panels()),
  };
}
