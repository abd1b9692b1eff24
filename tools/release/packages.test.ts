// The packed packages, each installed outside the repository.
import { copyFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { build, preview } from 'vite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { codeBlocks } from '../docs/blocks.js';
import { openBrowser } from '../testing/browser.js';
import { projectWith } from './consumer.js';
import { packagesIn, run } from './workspace.js';

// A native addon is required at its first use.
const importsOf = (text) =>
  ts
    .preProcessFile(text.replaceAll('createRequire(import.meta.url)(', 'import('))
    .importedFiles.map(({ fileName }) => fileName)
    .filter((name) => !/^[.#]/.test(name) && !isBuiltin(name));
const packageOf = (specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];

describe.each(packagesIn())('$name', ({ name, short, manifest, entries }) => {
  const installed = (project, ...parts) => join(project, 'node_modules', name, ...parts);

  test('imports only what it declares, and loads', async () => {
    const project = await projectWith(short);
    const files = readdirSync(installed(project, 'dist'), { recursive: true }).filter(
      (file) => /\.(js|d\.ts)$/.test(file) && !file.startsWith('page'),
    );
    const used = new Set(
      files.flatMap((file) =>
        importsOf(readFileSync(installed(project, 'dist', file), 'utf8')).map(packageOf),
      ),
    );
    expect([...used].sort()).toEqual(
      Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).sort(),
    );
    expect(readdirSync(installed(project))).toEqual(expect.arrayContaining(['LICENSE', 'README.md']));
    await run(project, [
      process.execPath,
      '--input-type=module',
      '-e',
      entries.map(({ specifier }) => `import '${specifier}';`).join(''),
    ]);
  });

  test.runIf(entries.length > 0)('has types that a strict project accepts', async () => {
    const file = join(await projectWith(short), 'types.ts');
    writeFileSync(
      file,
      entries.map(({ specifier }, at) => `export * as entry${at} from '${specifier}';`).join('\n'),
    );
    const options = {
      strict: true,
      noEmit: true,
      skipDefaultLibCheck: true,
      types: [],
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.NodeNext,
    };
    const problems = ts.getPreEmitDiagnostics(ts.createProgram([file], options));
    expect(
      problems.map(
        ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
      ),
    ).toEqual([]);
  });

  test("runs its README's examples", async () => {
    const blocks = codeBlocks(installed(await projectWith(short), 'README.md')).filter(
      ({ language, skipped }) => ['js', 'sh'].includes(language) && !skipped,
    );
    const others = blocks
      .flatMap(({ code }) => importsOf(code).map(packageOf))
      .filter((other) => other !== name);
    const project = await projectWith(short, ...new Set(others.map((other) => other.slice('@hall/'.length))));
    const env = { PATH: `${project}/node_modules/.bin:${process.env.PATH}` };
    let printed = '';
    for (const { language, code } of blocks) {
      const file = /^\/\/ (\S+\.js)\n/.exec(code)?.[1] ?? `example.${language}`;
      writeFileSync(join(project, file), code);
      printed += await run(project, language === 'sh' ? ['bash', '-e', file] : [process.execPath, file], env);
    }
    expect(printed).toMatch(/\d/);
    expect(printed).not.toMatch(/undefined|NaN/);
  });
});

test('the command says how to install the metals, and uses them once they are there', async () => {
  const hall = ['node_modules/.bin/hall', 'conductivity', '--metal', 'Pt', '--mesh', '4', '--json'];
  await expect(run(await projectWith('cli'), hall)).rejects.toThrow(/npm install @hall\/metals/);
  expect(JSON.parse(await run(await projectWith('cli', 'metals'), hall)).settings.model).toBe('fcc Pt');
});

test.each(['wasm', 'native'])(
  'an outside package runs its own kernel and zone sum on two threads, with %s',
  async (backend) => {
    const project = await projectWith('zone', 'linalg');
    cpSync(join(import.meta.dirname, 'trials/outside'), join(project, 'node_modules/band-width'), {
      recursive: true,
    });
    writeFileSync(
      join(project, 'moment.js'),
      `import { fourthMoment } from 'band-width';
    const { value, ...rest } = await fourthMoment({ backend: '${backend}', threads: 2 });
    console.log(JSON.stringify({ ...rest, value: value[0] }));`,
    );
    const found = JSON.parse(await run(project, [process.execPath, 'moment.js']));
    // The closed walks of four steps on the cubic lattice.
    expect(found.value).toBeCloseTo(90, 9);
    expect(found).toMatchObject({ threads: 2, backend: { name: backend } });
  },
);

const near = (value, tolerance) => (found) => expect(Math.abs(found - value)).toBeLessThan(tolerance);

describe.each([
  // A separate NumPy program, in (ħ/e) S/cm.
  { method: 'kubo', also: ['wannier'], files: ['@hall/wannier/models/Cu.hall'], check: near(-816.56, 1) },
  // The Chern number of the filled bands.
  { method: 'skyrmion', check: near(4, 0.01) },
  // A separate NumPy program, in W/K.
  { method: 'phonon', check: near(-8.5054225e-11, 1e-15) },
  // pw.x 6.7, in Ry.
  { method: 'cdft', files: ['@hall/cdft/models/Fe.lda-tm.UPF.gz'], check: near(-58.43289353, 1e-5) },
  // The order of Mn3Ir is a magnetic octupole with the symmetry of a dipole.
  { method: 'multipole', check: (found) => expect(found).toBe('M3 T1g') },
])('a script on @hall/$method', ({ method, also = [], files = [], check }) => {
  /** `bytesOf` is the code that gives the bytes of a file. */
  async function projectFor(entry, bytesOf) {
    const project = await projectWith(method, ...also);
    copyFileSync(join(import.meta.dirname, 'trials', `${method}.js`), join(project, 'trial.js'));
    const sources = files.map((file) => `{ name: '${file}', bytes: new Uint8Array(await ${bytesOf(file)}) }`);
    writeFileSync(
      join(project, entry),
      `import trial from './trial.js';\nconst compute = async () => trial([${sources}]);\ncompute().then((value) => console.log(JSON.stringify(value)));`,
    );
    return project;
  }

  test('gives the reference value in Node', async () => {
    const project = await projectFor(
      'node.js',
      (file) => `(await import('node:fs/promises')).readFile(new URL(import.meta.resolve('${file}')))`,
    );
    check(JSON.parse(await run(project, [process.execPath, 'node.js'])));
  });

  test('gives it when bundled for a browser', async (context) => {
    const browser = await openBrowser(context);
    onTestFinished(() => browser.close());
    const project = await projectFor(
      'browser.js',
      (file) => `(await fetch((await import('${file}?url')).default)).arrayBuffer()`,
    );
    writeFileSync(
      join(project, 'index.html'),
      '<link rel="icon" href="data:,"><script type="module" src="./browser.js"></script>',
    );
    const config = { root: project, configFile: false, logLevel: 'error' };
    await build(config);
    const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
    onTestFinished(() => server.close());
    const page = await browser.newPage();
    const printed = new Promise((resolve, reject) =>
      page.on('console', (message) => resolve(message.text())).on('pageerror', reject),
    );
    await page.goto(server.resolvedUrls.local[0]);
    check(JSON.parse(await printed));
  });
});
