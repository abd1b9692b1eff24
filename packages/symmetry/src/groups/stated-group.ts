// The magnetic group that a file names. hall finds the group from the atoms, and only compares the two.
import { info, type Note, warning } from '@hall/core';

export const statedGroup = (bns: string): Note =>
  info('stated-group', `The file states the magnetic group BNS ${bns}.`);

/** The reader's note lapses if the group that was found is the same, and becomes a warning if not. */
export function withStatedGroupChecked(notes: readonly Note[], bns: string): Note[] {
  const agreeing = statedGroup(bns);
  return notes.flatMap((note) => {
    if (note.code !== agreeing.code) return [note];
    const message =
      `${note.message} Its atoms and moments have the group ${bns}, for which these results hold. ` +
      'A component or a distortion that the stated group allows may have been too small to measure.';
    return note.message === agreeing.message ? [] : [warning('other-group-stated', message)];
  });
}
