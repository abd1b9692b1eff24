// The checkpoint of the reference data, against Wannier90's own _tb.dat.
import { readModel } from '@hall/wannier/node';
import { beforeEach, expect, test } from 'vitest';
import { needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { codesOf, noteOf, operatorGap, vectorGap } from './support.js';

beforeEach(needReferenceData);

const PLATINUM = referencePath('wannier', 'Pt-small', 'Pt');

test('_tb.dat is read on request, with a note, and its checkpoint gives the same H, L and position', async () => {
  const finished = await readModel(PLATINUM, { checkpoint: false });
  expect(finished.spin!.source).toBe('on-site');
  expect(noteOf(finished, 'checkpoint-available')!.message).toMatch(/Pt.chk.gz.*true spin.*`checkpoint/);
  // Wannier90 takes the diagonal of _tb.dat from the logarithm.
  const model = await readModel(PLATINUM, { positionFormula: 'transl-inv' });
  expect(model.spin!.source).toBe('supplied');
  expect(codesOf(model)).toContain('on-site-orbital-moment');
  expect(operatorGap(model.hamiltonian, finished.hamiltonian)).toBeLessThan(1e-6);
  expect(vectorGap(model.position!, finished.position!)).toBeLessThan(1e-6);
  expect(vectorGap(model.orbital!.components, finished.orbital!.components)).toBe(0);
});
