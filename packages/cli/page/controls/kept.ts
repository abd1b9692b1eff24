// What a browser's tab keeps over a reload. Files cannot be kept.
import type { Value } from './values.js';

export interface KeptForm {
  readonly values: readonly Value[];
  /** Whether those values have given a result, so that they can be computed again unasked. */
  readonly hasResult: boolean;
  /** The names of the files that were read. */
  readonly files: readonly string[];
}

interface Kept {
  readonly tab: number;
  readonly conductivity: KeptForm;
  readonly skyrmion: KeptForm;
}

/** A later format gets another number, and starts from the usual settings. */
const PREFIX = 'hall/page/1/';

/** A browser that is set to store nothing throws. The page then works without. */
export function recall<Name extends keyof Kept>(name: Name): Kept[Name] | undefined {
  try {
    return JSON.parse(sessionStorage.getItem(PREFIX + name)!) ?? undefined;
  } catch {
    return undefined;
  }
}

export function keep<Name extends keyof Kept>(name: Name, value: Kept[Name]): void {
  const text = JSON.stringify(value, (_, part) => (part instanceof File ? undefined : part));
  try {
    sessionStorage.setItem(PREFIX + name, text);
  } catch {
    // As above.
  }
}
