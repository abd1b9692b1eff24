// Runs the code of the docs and the examples. That of the packages' READMEs runs in tools/release.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { root } from '../release/workspace.js';
import { needReferenceData, referencePath } from '../testing/index.js';
import { codeBlocks } from './blocks.js';
import { flatten, markdownNodes } from './markdown.js';
import { pages } from './pages.js';

const PYTHON = process.env.PYTHON || 'python3';
const RUNNERS = { sh: ['bash', '-e'], js: [process.execPath], python: [PYTHON] };

const execute = promisify(execFile);
const copy = (from, to) => (folder) => cpSync(from, join(folder, to), { recursive: true });
const reference = (from, to) => (folder, context) => {
  needReferenceData(context);
  copy(referencePath(from), to)(folder);
};

/** What stands in for the user's files that a page names. */
const USER_FILES = {
  'Fe.chk': reference('wannier/Fe-small', '.'),
  'Mn3Sn.mcif': reference('magnetic/0.199_Mn3Sn.mcif', 'Mn3Sn.mcif'),
  'phonopy_disp.yaml --field': reference('phonon/NaCl-phonopy', '.'),
  'STO_anharm.xml': reference('phonon/SrTiO3/STO_anharm.xml.gz', 'STO_anharm.xml.gz'),
  POSCAR: copy(join(root, 'packages/symmetry/test/fixtures/Mn3Sn_x.POSCAR'), 'POSCAR'),
  'scf.in'(folder) {
    copy(join(root, 'packages/cdft/models'), '.')(folder);
    copy(join(folder, 'Fe.in'), 'scf.in')(folder);
    copy(join(root, 'examples/05-fe-canted-moments/targets.json'), 'targets.json')(folder);
  },
};

const blocksOf = (page) =>
  codeBlocks(join(root, page)).filter(({ language, skipped }) => language in RUNNERS && !skipped);

/** The numbers in bold, each with one unit of its last digit. */
const claimsOf = (page) =>
  markdownNodes(join(root, page))
    .filter(({ type }) => type === 'strong')
    .map((node) => /^[−+]?\d+(?:\.(\d+))?$/.exec(flatten(node)[1].value))
    .filter(Boolean)
    .map(([text, decimals = '']) => [Number(text.replace('−', '-')), 10 ** -decimals.length]);

const runnable = pages.filter((page) => !page.startsWith('packages/') && blocksOf(page).length > 0);

test.for(runnable)('%s', { timeout: 600_000 }, async (page, context) => {
  const folder = mkdtempSync(join(tmpdir(), 'hall-docs-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  const isExample = page.startsWith('examples/');
  if (isExample) copy(join(root, dirname(page)), '.')(folder);
  const env = { ...process.env, PATH: `${root}/node_modules/.bin:${process.env.PATH}` };

  let printed = '';
  for (const { language, code, line } of blocksOf(page)) {
    for (const [name, provide] of Object.entries(USER_FILES))
      if (code.includes(name) && !existsSync(join(folder, name))) provide(folder, context);
    if (language === 'python')
      await execute(PYTHON, ['-c', 'import numpy']).catch(() => context.skip('Python with NumPy is absent'));
    const [program, ...flags] = RUNNERS[language];
    const file = `line-${line}.${language === 'js' ? 'mjs' : language}`;
    writeFileSync(join(folder, file), code);
    printed += (await execute(program, [...flags, file], { cwd: folder, env, maxBuffer: 1e8 })).stdout;
  }
  expect(printed).not.toMatch(/^$|undefined|NaN/);
  if (!isExample) return;
  const numbers = printed.match(/-?\d+(\.\d+)?/g).map(Number);
  for (const [value, step] of claimsOf(page))
    expect(
      numbers.some((number) => Math.abs(number - value) <= step),
      `${value} is not in\n${printed}`,
    ).toBe(true);
});
