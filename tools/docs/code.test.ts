// Runs the code of the docs and the examples. That of the packages' READMEs runs in tools/release.
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { root, run } from '../release/workspace.js';
import { referencePath } from '../testing/index.js';
import { codeBlocks } from './blocks.js';
import { flatten, markdownNodes } from './markdown.js';
import { pages } from './pages.js';

const PYTHON = process.env.PYTHON || 'python3';
const RUNNERS = { sh: ['bash', '-e'], js: [process.execPath], python: [PYTHON] };

const copy = (from, to) => (folder) => cpSync(from, join(folder, to), { recursive: true });

/** What stands in for the user's files that a page names: those of the reference data, then our own. */
const REFERENCE_FILES = {
  'Fe.chk': ['wannier/Fe-small', '.'],
  'Mn3Sn.mcif': ['magnetic/0.199_Mn3Sn.mcif', 'Mn3Sn.mcif'],
  'phonopy_disp.yaml --field': ['phonon/NaCl-phonopy', '.'],
  'SrTiO3/': ['phonon/SrTiO3', 'SrTiO3'],
  "'STO_anharm.xml.gz'": ['phonon/SrTiO3/STO_anharm.xml.gz', 'STO_anharm.xml.gz'],
};
const OWN_FILES = {
  POSCAR: copy(join(root, 'packages/symmetry/test/fixtures/Mn3Sn_x.POSCAR'), 'POSCAR'),
  'scf.in'(folder) {
    copy(join(root, 'packages/cdft/models'), '.')(folder);
    copy(join(folder, 'Fe.in'), 'scf.in')(folder);
    copy(join(root, 'examples/05-fe-canted-moments/targets.json'), 'targets.json')(folder);
  },
};

/** Where the output has a page's numbers in bold, in their order. */
const CLAIMED = {
  'README.md': /^ +17\.4439 +(\S+) ± \S+ +(\S+)/m,
  'examples/01-fe-anomalous-hall': /xy = -yx +(\S+)/,
  'examples/02-pt-spin-hall': /^-1 eV: (\S+)[^]*^1 eV: (\S+)/m,
  'examples/03-skyrmion-steps': /-10\.0000 +(\S+)[^]*-8\.7000 +(\S+)/,
  'examples/04-nacl-phonon-hall': / 50\.00 +(\S+).*\s+100\.00 +(\S+).*\s+300\.00 +(\S+)/,
  'examples/05-fe-canted-moments': /eV = (\S+) Ry[^]*?Moment of the cell .*?(\S+)\) μB/,
  'examples/06-mn3sn-octupole': /^ +30\.0 .* (\S+)$[^]*^ +60\.0 .* (\S+)$/m,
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
  const env = { PATH: `${root}/node_modules/.bin:${process.env.PATH}` };

  let [printed, lacksData] = ['', false];
  for (const { language, code, line } of blocksOf(page)) {
    const namedIn = (files) => Object.keys(files).filter((name) => code.includes(name));
    const references = namedIn(REFERENCE_FILES).map((name) => REFERENCE_FILES[name]);
    if (references.some(([from]) => !existsSync(referencePath(from)))) {
      lacksData = true;
      continue;
    }
    for (const [from, to] of references) copy(referencePath(from), to)(folder);
    for (const name of namedIn(OWN_FILES)) if (!existsSync(join(folder, name))) OWN_FILES[name](folder);
    if (language === 'python')
      await run(folder, [PYTHON, '-c', 'import numpy']).catch(() =>
        context.skip('Python with NumPy is absent'),
      );
    const file = `line-${line}.${language === 'js' ? 'mjs' : language}`;
    writeFileSync(join(folder, file), code);
    printed += await run(folder, [...RUNNERS[language], file], env);
  }
  expect(printed).not.toMatch(/undefined|NaN/);
  context.skip(lacksData, 'the reference data in ../shared are absent, so only some blocks ran');
  expect(printed).not.toBe('');
  if (page.startsWith('docs/')) return;
  const [, ...found] = CLAIMED[isExample ? dirname(page) : page]?.exec(printed) ?? [];
  const claims = claimsOf(page);
  expect(found, printed).toHaveLength(claims.length);
  claims.forEach(([value, step], at) =>
    expect(Math.abs(found[at] - value), printed).toBeLessThanOrEqual(step),
  );
});
