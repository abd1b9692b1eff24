// Makes the models of this package and those bundled with @hall/wannier. A run that was stopped goes on from FOLDER.
// Usage: node remake.js PSEUDO_DIR FOLDER [ROW...] [--threads N] [--finished]
// PSEUDO_DIR holds PseudoDojo's table NC FR. --finished starts no run, and takes the rows that FOLDER has.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { writeFileAtomically } from '@hall/core/node';
import { findMetal, METALS } from '@hall/metals';
import { readModel } from '@hall/wannier/node';
import { packRow } from './pack-row.js';
import { filesOf, isFinished, runRow } from './run-row.js';

/** The bundled Cu has no spin, which halves its size. */
const SCALAR_COPPER = { ...findMetal('Cu'), name: 'Cu-scalar', isScalar: true };
const BUNDLED = { Pt: 'Pt', 'Fe-F': 'Fe', 'Cu-scalar': 'Cu' };

const rowNamed = (name) => (name === SCALAR_COPPER.name ? SCALAR_COPPER : findMetal(name));
const write = (path, bytes) => writeFileAtomically(join(import.meta.dirname, '../..', path), bytes);

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { threads: { type: 'string' }, finished: { type: 'boolean' } },
});
const [pseudoDir, folder, ...names] = positionals;
if (!folder) {
  console.error('Usage: node remake.js PSEUDO_DIR FOLDER [ROW...] [--threads N] [--finished]');
  process.exit(2);
}

for (const metal of names.length > 0 ? names.map(rowNamed) : [...METALS, SCALAR_COPPER]) {
  try {
    if (!isFinished(metal, folder)) {
      if (flags.finished) continue;
      runRow(metal, pseudoDir, folder, flags.threads ? ['--threads', flags.threads] : []);
    }
    const files = filesOf(metal, folder);
    const [model, run] = [await readModel(files.model), JSON.parse(readFileSync(files.document, 'utf8'))];
    const { bytes, summary } = await packRow(metal, model, run, flags.threads && Number(flags.threads));
    if (!metal.isScalar) await write(`metals/models/${metal.name}.hall`, bytes);
    if (BUNDLED[metal.name]) await write(`wannier/models/${BUNDLED[metal.name]}.hall`, bytes);
    console.log(`${metal.name}: ${summary}`);
  } catch (error) {
    console.error(`${metal.name} is left out: ${error.message}`);
    process.exitCode = 1;
  }
}
