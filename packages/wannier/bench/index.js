// Reading, storing and enlarging the Pt model. Reading is set against plain gunzip of the same files.
import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { bandPath, bands, supercell, symmetrizeModel } from '@hall/wannier';
import { bundledModel, readModel } from '@hall/wannier/node';
import { bestTime, referencePath } from '../../../tools/testing/index.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';

async function secondsOf(run) {
  const start = performance.now();
  await run();
  return (performance.now() - start) / 1000;
}

const report = (task, seconds, remark = '') =>
  console.log(`${task.padEnd(44)}${seconds.toFixed(2)} s  ${remark}`);

const seed = referencePath('wannier', 'Pt', 'Pt');
if (existsSync(`${seed}.win`)) {
  const first = await secondsOf(() => readModel(seed));
  const again = await secondsOf(() => readModel(seed));
  const packed = ['_tb.dat.gz', '_wsvec.dat.gz'].map((suffix) => readFileSync(seed + suffix));
  const gunzip = bestTime(() => packed.forEach((bytes) => gunzipSync(bytes)));
  report('gunzip of Pt_tb.dat.gz and Pt_wsvec.dat.gz', gunzip);
  report('readModel of them, first call', first, `${(first / gunzip).toFixed(1)}× gunzip`);
  report('readModel of them, second call', again, `${(again / gunzip).toFixed(1)}× gunzip`);
} else {
  console.log('Reading Wannier90 files is skipped: the reference data in ../shared are absent.');
}
report('bundledModel("Pt")', await secondsOf(() => bundledModel('Pt')));
const platinum = await wannier90Model('Pt');
report('bands at 301 k-points', await secondsOf(() => bands(platinum, bandPath(platinum).kPoints)));
report('supercell of 16 copies', await secondsOf(() => supercell(platinum, [4, 2, 2])));
report('symmetrizeModel', await secondsOf(() => symmetrizeModel(platinum)));
