/** Where in the user's input something went wrong. Lines count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
}

/** Input that hall refuses. The message reads "file:line: problem. remedy". */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly file?: string;
  readonly line?: number;

  constructor(
    readonly problem: string,
    readonly remedy: string,
    { file, line }: Place = {},
  ) {
    // An empty name, as from a shell variable that is not set, must show.
    const name = file === '' ? '""' : file;
    const place = file === undefined ? '' : line === undefined ? `${name}: ` : `${name}:${line}: `;
    super(`${place}${problem}. ${remedy}`);
    this.file = file;
    this.line = line;
  }
}
