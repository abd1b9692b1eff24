// Runs ALAMODE's anphon on the SrTiO3 of the reference data.
import { fileSource } from '@hall/core/node';
import { parseAlamode } from '@hall/phonon';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { referencePath } from '../../../tools/testing/index.js';
import { peerEnvironment } from '../../../tools/testing/peers.js';

const source = (name) => referencePath('phonon/SrTiO3', name);

const inputOf = (temperature, mesh) => `&general
  PREFIX = run; MODE = SCPH; FCSXML = forces.xml; NKD = 3; KD = Sr Ti O
  NONANALYTIC = 2; BORNINFO = BORN
  TMIN = ${temperature[0]}; TMAX = ${temperature.at(-1)}; DT = ${temperature[1] - temperature[0]}
/
&scph
  SELF_OFFDIAG = 1; MIXALPHA = 0.1; TOL_SCPH = 1e-10; MAXITER = 1000
  KMESH_INTERPOLATE = 2 2 2; KMESH_SCPH = ${mesh.join(' ')}
/
&cell
  7.363
  1 0 0
  0 1 0
  0 0 1
/
&kpoint
  0
  0 0 0
/
`;

/** `temperature` ascends in equal steps. The time leaves out unpacking the file. */
export async function runAnphon(temperature, mesh) {
  const folder = mkdtempSync(join(tmpdir(), 'hall-anphon-'));
  try {
    writeFileSync(join(folder, 'forces.xml'), gunzipSync(readFileSync(source('STO_anharm.xml.gz'))));
    copyFileSync(source('BORN'), join(folder, 'BORN'));
    writeFileSync(join(folder, 'run.in'), inputOf(temperature, mesh));
    const begun = performance.now();
    const printed = execFileSync('anphon', ['run.in'], {
      cwd: folder,
      env: peerEnvironment(),
      encoding: 'utf8',
    });
    const seconds = (performance.now() - begun) / 1000;
    const files = ['forces.xml', 'BORN', 'run.scph_dfc2'].map((name) => fileSource(join(folder, name)));
    const models = [];
    for (const kelvin of temperature) models.push(await parseAlamode(files, { temperature: kelvin }));
    return { version: /Ver\. *(\S+)/.exec(printed)?.[1], seconds, models };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
