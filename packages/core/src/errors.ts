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
    const place = file === undefined ? '' : line === undefined ? `${file}: ` : `${file}:${line}: `;
    super(`${place}${problem}. ${remedy}`);
    this.file = file;
    this.line = line;
  }
}
