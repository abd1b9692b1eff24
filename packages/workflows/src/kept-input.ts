import { writeFileAtomically } from '@hall/core/node';
import { keyOf, makeFolder } from '@hall/runs/node';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Workflow } from './workflow.js';

/** Writes the `files` of a `DftPlan` into a run folder, and gives the path of the input. An edited copy stays. */
export async function keepInput(files: Readonly<Record<string, string>>, folder: string): Promise<string> {
  await Workflow.open({ folder });
  const entries = Object.entries(files);
  for (let copy = 1; ; copy++) {
    const own = join(folder, `input-${keyOf(files)}${copy > 1 ? `-${copy}` : ''}`);
    const found = await Promise.all(
      entries.map(([name]) => readFile(join(own, name), 'utf8').catch(() => undefined)),
    );
    if (found.some((text, at) => text !== undefined && text !== entries[at][1])) continue;
    await makeFolder(own);
    for (const [at, [name, text]] of entries.entries())
      if (found[at] === undefined) await writeFileAtomically(join(own, name), text);
    return join(own, 'pw.in');
  }
}
