import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, hallJson } from './hall.js';

const INPUT = `&system ibrav=3 a=2.87 nat=1 ntyp=1 ecutwfc=35 occupations='smearing' degauss=0.04 nspin=2 starting_magnetization(1)=0.4 /
&electrons /
ATOMIC_SPECIES
Fe 55.8 Fe.UPF
ATOMIC_POSITIONS crystal
Fe 0 0 0
K_POINTS automatic
4 4 4 0 0 0
`;

test('hall skyrmion dft writes an exchange model, whose results have its error', () => {
  copyFileSync(join(import.meta.dirname, '../../cdft/models/Fe.lda-tm.UPF.gz'), join(folder, 'Fe.UPF.gz'));
  writeFileSync(join(folder, 'fe.in'), INPUT);
  const { quality, electrons, settings } = hallJson(
    'skyrmion dft fe.in --count 2 --supercell 2,1,1 --coupling isotropic --wannier-mesh 3 --range 2.6 --output fe.exchange',
  );
  expect([quality.runs, electrons]).toEqual([2, 8]);
  expect(settings).toMatchObject({ coupling: 'isotropic', scalar: 'constant', range: { distance: 2.6 } });
  const job = {
    source: { kind: 'fitted', file: 'fe.exchange' },
    cell: [3, 1, 1],
    texture: { kind: 'spiral', cone: 60 },
  };
  writeFileSync(join(folder, 'job.json'), JSON.stringify(job));
  const result = hallJson('skyrmion job.json --mesh 2 --temperature 1000 --broadening 0.1 --responses spin');
  expect(result.settings.source).toMatchObject({ kind: 'fitted', scalar: 'constant' });
  expect(Math.max(...result.spin.modelError.flat(3))).toBeGreaterThan(0);
});
