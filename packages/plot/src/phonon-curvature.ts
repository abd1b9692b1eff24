import { cross, dot } from '@hall/core';
import { unit } from '@hall/core/math';
import type { PlaneOptions } from '@hall/phonon';
import { divergingScale, type ScaleOptions } from './drawing/diverging.js';
import { figure, indexed, type Point } from './drawing/figure.js';
import { boundsOf, cornersOf, heatMap, type Sheet } from './drawing/heat-map.js';
import { VISIBLE } from './series/maps.js';
import { branchCurvature, type PhononMap, planeConditions, spanNames } from './series/phonon-names.js';
import { AXES } from './series/scan.js';

/** The fraction of points, at the tips of peaks, that may lie beyond the colour scale. */
const SPARED = 0.002;
const PANELS_IN_A_ROW = 3;

/** One map for each branch, of the component `axis`. `options` has the plane of the calculation. */
export function phononCurvaturePlot(
  document: PhononMap,
  options: PlaneOptions & ScaleOptions = {},
  axis = 2,
): string {
  const { mesh, frequencies, settings } = document;
  const [first, second] = document.spans.value;
  const frame = [first, cross(cross(first, second), first)].map(unit);
  const spans = [first, second].map((vector): Point => [dot(vector, frame[0]), dot(vector, frame[1])]);
  const start = (i: number) => (0.5 / mesh - 0.5) * (spans[0][i] + spans[1][i]);
  const sheet: Sheet = { corner: [start(0), start(1)], spans, mesh: [mesh, mesh], periodic: false };
  const corners = cornersOf(sheet);
  const titles = ['along', 'across'].map((way) => `q ${way} ${spanNames(options.axis)[0]} (Å⁻¹)`);
  const view = { ...boundsOf(corners), tiled: false, size: 260, titles };
  const overlays = [{ lines: [[...corners, corners[0]]], colour: 'black', width: 0.9 }];
  const panels = frequencies.value[0].map((_, branch) => {
    const values = branchCurvature(document, branch, axis);
    const scale = divergingScale(values, options, VISIBLE, SPARED);
    return heatMap(sheet, view, {
      values,
      scale,
      title: `Branch ${branch + 1}`,
      barTitle: indexed('Ω', AXES[axis], '', '(Å²)'),
      overlays,
    });
  });
  const width = panels.length === 4 ? 2 : PANELS_IN_A_ROW;
  const rows = Array.from({ length: Math.ceil(panels.length / width) }, (_, row) =>
    panels.slice(row * width, (row + 1) * width),
  );
  return figure(
    `${settings.model ?? 'Model'}, phonon Berry curvature`,
    planeConditions(document, options),
    rows,
  );
}
