// An ESLint rule against a cycle of imports among the files of a package. Imports of types count too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';

const target = (file, specifier) => join(dirname(file), specifier.replace(/\.js$/, '.ts'));

const known = new Map();

function importsOf(file) {
  if (!known.has(file)) {
    const { importedFiles } = ts.preProcessFile(existsSync(file) ? readFileSync(file, 'utf8') : '');
    const own = importedFiles.filter(({ fileName }) => /^\..*\.js$/.test(fileName));
    known.set(
      file,
      own.map(({ fileName }) => target(file, fileName)),
    );
  }
  return known.get(file);
}

/** The shortest chain of imports from one file to another. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, way] of chains) {
    if (file === to) return way;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...way, next]);
  }
}

export const noCycle = {
  create(context) {
    const file = context.filename;
    function check({ source }) {
      const way = source?.value?.startsWith('.') && chain(target(file, source.value), file);
      if (!way) return;
      const names = way.map((each) => relative(dirname(file), each)).join(' → ');
      context.report({
        node: source,
        message: `This import closes a cycle: ${names}. Move what both need to a file below them.`,
      });
    }
    return { 'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression': check };
  },
};
