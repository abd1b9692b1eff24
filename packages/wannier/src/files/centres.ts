// seed_centres.xyz: a count, a comment, the centres under the symbol X and then the atoms, all in Å.
// The count of Wannier90 1.2 leaves out the atoms.
import { readText, type Source, type Vec3, vec3 } from '@hall/core';
import type { ReadLimits } from '../memory.js';
import { requireEnd } from './matrix-files.js';
import { type MatrixTable, MAX_LENGTH, readBounded, SAME_RUN } from './matrix-table.js';

const ENTRY = /^[a-z]\S*(\s+[-+.\d*]\S*){3}$/i;

export function readCentres(source: Source, hamiltonian: MatrixTable, limits: ReadLimits): Promise<Vec3[]> {
  return readText(
    source,
    async (reader) => {
      await reader.requireLine('the number of centres');
      const count = reader.integer();
      reader.endLine();
      await reader.requireLine('the first centre');
      // The comment may be blank, and has then been skipped.
      if (!ENTRY.test(reader.rest())) await reader.requireLine('the first centre');
      const centres: Vec3[] = [];
      let found = 0;
      const readEntry = (): void => {
        const symbol = reader.word();
        const position = vec3(() => readBounded(reader, MAX_LENGTH));
        reader.endLine();
        if (symbol.toUpperCase() === 'X' && ++found <= hamiltonian.size) centres.push(position);
      };
      for (let entry = 1; entry <= count; entry++) {
        if (entry > 1) await reader.requireLine(`entry ${entry} of ${count}`);
        readEntry();
      }
      if (found === count) while (await reader.nextLine()) readEntry();
      else await requireEnd(reader);
      if (found === hamiltonian.size) return centres;
      throw reader.error(
        `the file has ${found} centres, but ${hamiltonian.file} has ${hamiltonian.size} functions`,
        SAME_RUN,
      );
    },
    limits,
  );
}
