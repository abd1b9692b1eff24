import { readStructure } from '@hall/symmetry/node';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PACKED_ENDINGS, packedFolder } from '../../../tools/testing/pack.js';

test.each(PACKED_ENDINGS)('a POSCAR%s finds its packed INCAR', async (ending) => {
  const files = {
    'Fe.POSCAR': 'Fe\n1\n3 0 0\n0 3 0\n0 0 3\nFe\n1\nDirect\n0 0 0\n',
    'Fe.INCAR': 'LSORBIT = T\nMAGMOM = 0 0 2\n',
  };
  const { moments } = await readStructure(join(await packedFolder(files, ending), `Fe.POSCAR${ending}`));
  expect(moments).toEqual([[0, 0, 2]]);
});
