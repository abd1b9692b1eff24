// Makes the models of this package, row by row. A run that was stopped goes on from FOLDER.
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

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { threads: { type: 'string' }, finished: { type: 'boolean' } },
});
const [pseudoDir, folder, ...names] = positionals;
if (!folder) {
  console.error('Usage: node remake.js PSEUDO_DIR FOLDER [ROW...] [--threads N] [--finished]');
  process.exit(2);
}

for (const metal of names.length > 0 ? names.map(findMetal) : METALS) {
  try {
    if (!isFinished(metal, folder)) {
      if (flags.finished) continue;
      runRow(metal, pseudoDir, folder, flags.threads ? ['--threads', flags.threads] : []);
    }
    const files = filesOf(metal, folder);
    const [model, run] = [await readModel(files.model), JSON.parse(readFileSync(files.document, 'utf8'))];
    const { bytes, summary } = await packRow(metal, model, run, flags.threads && Number(flags.threads));
    await writeFileAtomically(join(import.meta.dirname, `../models/${metal.name}.hall`), bytes);
    console.log(`${metal.name}: ${summary}`);
  } catch (error) {
    console.error(`${metal.name} is left out: ${error.message}`);
    process.exitCode = 1;
  }
}
