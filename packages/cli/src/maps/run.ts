import { InputError, type PathSegment, type Vec3 } from '@hall/core';
import { given } from '@hall/core/internal';
import { writeFileAtomically } from '@hall/core/node';
import type { CurvatureGridOptions, CurvatureOptions, CurvaturePlaneOptions } from '@hall/kubo';
import { curvatureAlongPath, curvatureOnGrid, curvatureOnPlane, type NodeMapOptions } from '@hall/kubo/node';
import { bandPath } from '@hall/wannier';
import { loadModel, type ModelFlags } from '../load-model.js';
import { checkFile, checkOutputs, deliver, type OutputFlags } from '../output/deliver.js';
import type { ScaleFlags } from '../output/diverging.js';
import { withProgress } from '../output/progress.js';
import { pathPlot } from './path-plot.js';
import { gridPlot, planePlot } from './plane-plot.js';
import { curvatureCsv, pathTable, summaryTable } from './table.js';
import { cubeFile, xsfFile } from './volume-files.js';

type Flags<Options> = ModelFlags & OutputFlags & ScaleFlags & NodeMapOptions<Options>;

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

// prettier-ignore
const CALCULATION_FLAGS = [
  'responses', 'components', 'bands', 'fermi', 'relative', 'temperature', 'broadening', 'degeneracy', 'position',
  'spinCurrent', 'sheet', 'backend',
] as const;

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
    curvatureAlongPath(model, path, { ...given(flags, CALCULATION_FLAGS), onProgress }),
  );
  await deliver(
    {
      document,
      table: () => pathTable(document, flags.bands !== undefined),
      csv: () => curvatureCsv(document),
      plot: async () => pathPlot(document, flags),
    },
    flags,
  );
}

export async function runPlane(
  modelPath: string | undefined,
  flags: Flags<CurvaturePlaneOptions>,
): Promise<void> {
  checkOutputs(flags);
  const model = await loadModel(modelPath, flags);
  checkPanels(flags, model.centres.length);
  const options = given(flags, [...CALCULATION_FLAGS, 'mesh', 'normal', 'vectors', 'origin', 'offset']);
  const document = await withProgress(flags, (onProgress) =>
    curvatureOnPlane(model, { ...options, onProgress }),
  );
  await deliver(
    {
      document,
      table: () => summaryTable(document),
      csv: () => curvatureCsv(document),
      plot: async () => planePlot(document, flags, flags.vectors === undefined),
    },
    flags,
  );
}

export async function runGrid(modelPath: string | undefined, flags: GridFlags): Promise<void> {
  checkOutputs(flags);
  checkFile(flags.cube, '--cube', '.cube');
  checkFile(flags.xsf, '--xsf', '.xsf');
  const model = await loadModel(modelPath, flags);
  checkPanels(flags, model.centres.length);
  const options = given(flags, [...CALCULATION_FLAGS, 'mesh']);
  // A single point shows whether the maps will fit into a cube file, before the work starts.
  if (flags.cube !== undefined) cubeFile(await curvatureOnGrid(model, { ...options, mesh: 1 }));
  const document = await withProgress(flags, (onProgress) =>
    curvatureOnGrid(model, { ...options, onProgress }),
  );
  await deliver(
    {
      document,
      table: () => summaryTable(document),
      csv: () => curvatureCsv(document),
      plot: async () => gridPlot(document, flags),
    },
    flags,
  );
  if (flags.cube !== undefined) await writeFileAtomically(flags.cube, cubeFile(document));
  if (flags.xsf !== undefined) await writeFileAtomically(flags.xsf, xsfFile(document));
}
