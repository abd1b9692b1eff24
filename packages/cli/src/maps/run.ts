import { InputError, type PathSegment, type Vec3 } from '@hall/core';
import { writeFileAtomically } from '@hall/core/node';
import { optionsFor } from '@hall/core/options';
import {
  CURVATURE_GRID_OPTIONS,
  CURVATURE_OPTIONS,
  CURVATURE_PLANE_OPTIONS,
  type CurvatureGrid,
  type CurvatureGridOptions,
  type CurvatureOptions,
  type CurvaturePlane,
  type CurvaturePlaneOptions,
} from '@hall/kubo';
import { curvatureAlongPath, curvatureOnGrid, curvatureOnPlane, type NodeMapOptions } from '@hall/kubo/node';
import { curvatureGridPlot, curvaturePathPlot, curvaturePlanePlot, type ScaleOptions } from '@hall/plot';
import { bandPath } from '@hall/wannier';
import { loadModel, type ModelFlags } from '../load-model.js';
import { checkFile, checkOutputs, deliver, type OutputFlags, type Report } from '../output/deliver.js';
import { withProgress } from '../output/progress.js';
import { curvatureCsv, pathTable, summaryTable } from './table.js';
import { cubeFile, xsfFile } from './volume-files.js';

type Flags<Options> = ModelFlags & OutputFlags & ScaleOptions & NodeMapOptions<Options>;

interface PathFlags extends Flags<CurvatureOptions> {
  readonly path?: PathSegment[];
  readonly points?: number;
  readonly k?: Vec3[];
  readonly window?: [number, number];
}

interface GridFlags extends Flags<CurvatureGridOptions> {
  readonly cube?: string;
  readonly xsf?: string;
}

/** Peaks of curvature are far narrower than the features of bands. */
const PATH_POINTS = 1001;

const MOST_PLOTTED_BANDS = 8;

function checkPanels({ plot, bands = [] }: Flags<CurvatureOptions>, orbitals: number): void {
  if (plot === undefined || (bands === 'all' ? orbitals : bands.length) <= MOST_PLOTTED_BANDS) return;
  throw new InputError(
    `a plot has room for the maps of ${MOST_PLOTTED_BANDS} bands`,
    'Choose fewer with --bands, or leave out --plot.',
  );
}

export async function runPath(modelPath: string | undefined, flags: PathFlags): Promise<void> {
  checkOutputs(flags);
  const model = await loadModel(modelPath, flags);
  const path = flags.k
    ? { kPoints: flags.k }
    : bandPath(model, { segments: flags.path, points: flags.points ?? PATH_POINTS });
  const document = await withProgress(flags, (onProgress) =>
    curvatureAlongPath(model, path, {
      ...optionsFor(CURVATURE_OPTIONS, flags),
      backend: flags.backend,
      onProgress,
    }),
  );
  await deliver(
    {
      document,
      table: () => pathTable(document, flags.bands !== undefined),
      csv: () => curvatureCsv(document),
      plot: async () => curvaturePathPlot(document, flags),
    },
    flags,
  );
}

const mapReport = (document: CurvaturePlane | CurvatureGrid, plot: () => string): Report => ({
  document,
  table: () => summaryTable(document),
  csv: () => curvatureCsv(document),
  plot: async () => plot(),
});

export async function runPlane(
  modelPath: string | undefined,
  flags: Flags<CurvaturePlaneOptions>,
): Promise<void> {
  checkOutputs(flags);
  const model = await loadModel(modelPath, flags);
  checkPanels(flags, model.centres.length);
  const options = { ...optionsFor(CURVATURE_PLANE_OPTIONS, flags), backend: flags.backend };
  const document = await withProgress(flags, (onProgress) =>
    curvatureOnPlane(model, { ...options, onProgress }),
  );
  await deliver(
    mapReport(document, () => curvaturePlanePlot(document, flags, flags.vectors === undefined)),
    flags,
  );
}

export async function runGrid(modelPath: string | undefined, flags: GridFlags): Promise<void> {
  checkOutputs(flags);
  checkFile(flags.cube, '--cube', '.cube');
  checkFile(flags.xsf, '--xsf', '.xsf');
  const model = await loadModel(modelPath, flags);
  checkPanels(flags, model.centres.length);
  const options = { ...optionsFor(CURVATURE_GRID_OPTIONS, flags), backend: flags.backend };
  // A single point shows whether the maps will fit into a cube file, before the work starts.
  if (flags.cube !== undefined) cubeFile(await curvatureOnGrid(model, { ...options, mesh: 1 }));
  const document = await withProgress(flags, (onProgress) =>
    curvatureOnGrid(model, { ...options, onProgress }),
  );
  await deliver(
    mapReport(document, () => curvatureGridPlot(document, flags)),
    flags,
  );
  if (flags.cube !== undefined) await writeFileAtomically(flags.cube, cubeFile(document));
  if (flags.xsf !== undefined) await writeFileAtomically(flags.xsf, xsfFile(document));
}
