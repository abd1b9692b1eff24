// Each stage of a chain keeps its finished k-points.
import { crystalModel } from '@hall/workflows';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, IRON, systemOf } from './support.js';

const STOP = new Error('stop');

test('a chain that is stopped in every stage repeats no k-point, and gives the same file', async () => {
  const system = await systemOf({
    ...IRON,
    system: 'ibrav=3 a=2.87 ecutwfc=25 nspin=2 starting_magnetization(1)=0.4',
  });
  const settings = {
    wannierMesh: 3,
    threads: 1,
    modelError: false,
    allowOneProjector: true,
    orbitalCurrent: 'complete',
  };
  const { file } = await crystalModel(system, { ...settings, folder: join(folder, 'whole') });
  const kept = join(folder, 'pieces');
  const written = () =>
    new Map(
      readdirSync(kept, { recursive: true })
        .filter((name) => /^(orbitals|wannier).*\.point$/.test(name))
        .map((name) => [name, statSync(join(kept, name), { bigint: true }).mtimeNs]),
    );
  const [firsts, times] = [{}, new Map()];
  async function attempt(stopIn) {
    const [controller, seen] = [new AbortController(), new Set()];
    let [place, last] = [undefined, 0];
    return crystalModel(system, {
      ...{ ...settings, folder: kept, signal: controller.signal },
      onStage: ({ name }) => (place = name),
      onPart: (part) => ([place, last] = [part, 0]),
      onProgress({ done }) {
        // The current is the second pass of the operators.
        if (place === 'operators' && done < last) place = 'current';
        last = done;
        if (!seen.has(place)) firsts[place] = done;
        seen.add(place);
        for (const [name, time] of written()) expect(times.get(name) ?? time, name).toBe(time);
        if (place === stopIn && done === 3) controller.abort(STOP);
      },
    });
  }
  for (const place of ['dft', 'orbitals', 'overlaps', 'disentanglement', 'operators', 'current']) {
    await expect(attempt(place), place).rejects.toBe(STOP);
    for (const entry of written()) times.set(...entry);
  }
  const resumed = await attempt();
  expect(firsts).toMatchObject({ dft: 3, orbitals: 3 });
  // Three points of both spins, the overlaps of the whole mesh, its operators, and the current of three points.
  expect(times.size).toBe(6 + 27 + 27 + 3);
  expect(readFileSync(resumed.file).equals(readFileSync(file))).toBe(true);
  expect(readdirSync(kept).filter((name) => name.endsWith('.points'))).toEqual([]);
});
