import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { filesOf, makeRun, parentModel } from '../../wannier/test/checkpoint-run.js';
import { expectRefusal, folder, hall, hallJson } from './hall.js';

const files = filesOf(makeRun({ parent: parentModel({ origin: [0.3, 0.4, 0] }) }));
for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);

test('both formats give the conductivities of the checkpoint', () => {
  const tensors = (model: string) => {
    const { charge, spin } = hallJson(`conductivity ${model} --mesh 5 --fermi 0 --no-symmetry --threads 1`);
    return [charge.value, spin.value];
  };
  const stored = hallJson('convert x y.hall');
  expect(stored).toMatchObject({ schema: 'hall/convert/1', format: 'hall', files: [{ path: 'y.hall' }] });
  expect(hall('convert y.hall z_tb.dat').stdout).toMatch(
    /Wrote z.win[^]*Wrote z_tb.dat[^]*cannot hold.*Qiao/,
  );
  const expected = tensors('x --position-formula midpoint');
  for (const model of ['y.hall', 'z']) expect(maxDifference(tensors(model), expected)).toBeLessThan(1e-8);
  expect(maxDifference(tensors('x --position-formula plain'), expected)).toBeGreaterThan(0.1);
});

test('the input is never replaced, and the output must be named', () => {
  expectRefusal(hall('convert x x_tb.dat --overwrite'), /x.win: this is a file of the model/);
  expect(readFileSync(join(folder, 'x.win'), 'utf8')).toBe(files['x.win']);
  expectRefusal(hall('convert x.hall'), /no output is named/);
  expectRefusal(hall('convert x x.chk'), /NAME.hall or NAME_tb.dat/);
  expect(hallJson('convert --example Cu copper.hall --resolution 1e-6').model).toBe('Cu (bundled)');
});
