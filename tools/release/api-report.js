// Writes what the packages promise into packages/*/api: their declarations, and the command's flags.
// With --check it compares instead, so that no change of an interface passes unseen.
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { createProgram } from '../../packages/cli/dist/program.js';
import { packagesIn, root } from './workspace.js';

function declarations({ folder, entries }, scratch) {
  const compilerOptions = {
    target: 'ES2023',
    module: 'NodeNext',
    strict: true,
    skipLibCheck: true,
    types: ['node'],
  };
  const names = entries.map(({ specifier }) => specifier.split('/')[2] ?? 'index');
  const configs = entries.map(({ types }, index) =>
    ExtractorConfig.prepare({
      packageJsonFullPath: join(folder, 'package.json'),
      configObject: {
        projectFolder: folder,
        mainEntryPointFilePath: types,
        newlineKind: 'lf',
        compiler: { overrideTsconfig: { compilerOptions, files: [types] } },
        apiReport: {
          enabled: true,
          reportFileName: names[index],
          reportFolder: scratch,
          reportTempFolder: scratch,
          includeForgottenExports: true,
        },
      },
    }),
  );
  const compilerState =
    configs[0] &&
    CompilerState.create(configs[0], { additionalEntryPoints: entries.map(({ types }) => types) });
  return configs.map((config, index) => {
    Extractor.invoke(config, {
      compilerState,
      localBuild: true,
      messageCallback: (message) => (message.handled = true),
    });
    const [, code] = /```ts\n([^]*)```/.exec(readFileSync(join(scratch, `${names[index]}.api.md`), 'utf8'));
    return [join(folder, 'api', `${names[index]}.txt`), code.replace(/^( *\/\/.*)?\n/gm, '')];
  });
}

function commandLines(command, path) {
  const name = [...path, [command.name(), ...command.aliases()].join('|')];
  const usage = command.registeredArguments.map((argument) =>
    argument.required ? `<${argument.name()}>` : `[${argument.name()}]`,
  );
  const flags = command.options.map(
    ({ flags, mandatory, argChoices }) =>
      `  ${flags}${argChoices ? ` ${argChoices.join('|')}` : ''}${mandatory ? ' (required)' : ''}`,
  );
  return [
    [...name, ...usage].join(' '),
    ...flags.sort(),
    ...command.commands.flatMap((inner) => commandLines(inner, name)),
  ];
}

const scratch = mkdtempSync(join(tmpdir(), 'hall-api-'));
const reports = new Map([
  ...packagesIn().flatMap((each) => declarations(each, scratch)),
  [join(root, 'packages/cli/api/commands.txt'), `${commandLines(await createProgram(), []).join('\n')}\n`],
]);
rmSync(scratch, { recursive: true });

const committed = packagesIn().flatMap(({ folder }) =>
  existsSync(join(folder, 'api'))
    ? readdirSync(join(folder, 'api')).map((name) => join(folder, 'api', name))
    : [],
);
const changed = [...new Set([...reports.keys(), ...committed])].filter(
  (file) => reports.get(file) !== (existsSync(file) && readFileSync(file, 'utf8')),
);
for (const file of changed) {
  console.log(`changed: ${relative(root, file)}`);
  if (process.argv.includes('--check')) process.exitCode = 1;
  else if (!reports.has(file)) rmSync(file);
  else {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, reports.get(file));
  }
}
if (process.exitCode)
  console.error(
    'Run "npm run api" and read the diff. A line that goes or changes may break the programs of users.',
  );
