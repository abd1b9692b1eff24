// Generates the API reference from the source, as pages in docs/api.
import { join } from 'node:path';
import { Application } from 'typedoc';
import { packagesIn, root } from './workspace.js';

const sourceOf = (types) => types.replace(/dist(?!.*dist)(.*)\.d\.ts$/, 'src$1.ts');
const entries = packagesIn().flatMap((each) => each.entries);

const typedoc = await Application.bootstrap({
  name: 'hall',
  entryPoints: entries.map(({ types }) => sourceOf(types)),
  tsconfig: join(import.meta.dirname, 'tsconfig.reference.json'),
  readme: 'none',
  disableSources: true,
  skipErrorChecking: true,
  validation: { notExported: false },
  logLevel: 'Warn',
});
const project = await typedoc.convert();
if (project?.children.length !== entries.length) throw new Error('an entry point has no reference');
for (const module of project.children) {
  const { specifier } = entries.find(
    ({ types }) => sourceOf(types).replace(/(\/index)?\.ts$/, '') === join(root, 'packages', module.name),
  );
  module.name = specifier;
}
await typedoc.generateDocs(project, join(root, 'docs/api'));
console.log('Open docs/api/index.html');
