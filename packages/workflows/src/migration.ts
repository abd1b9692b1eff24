// Opens the DFT runs of revision 1, which a run folder holds under other keys.
import { type DftRun, isCurrentRun } from '@hall/cdft';
import { dftFingerprint } from '@hall/cdft/node';

/** Such a run serves only if the corrections since leave it as it is. Its later stages derive from its own key. */
export async function firstRevisionOf<Run extends DftRun>(
  { system, constraint }: Pick<DftRun, 'system' | 'constraint'>,
  runAt: (key: string) => Promise<Run | undefined>,
): Promise<Run | undefined> {
  const run = await runAt(dftFingerprint(system, constraint).slice(0, 20));
  return run && (await isCurrentRun(run)) ? run : undefined;
}
