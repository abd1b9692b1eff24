import { InputError } from '@hall/core';
import { readLines } from '@hall/core/internal';
import { fileSource } from '@hall/core/node';

export async function readJson(file: string): Promise<unknown> {
  const lines = await readLines(fileSource(file));
  const text = lines.map((line) => line.text).join('\n');
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const before = text.slice(0, Number(/position (\d+)/.exec(message)?.[1] ?? NaN) || text.length);
    const line = /position \d+|end of JSON/.test(message)
      ? lines[before.split('\n').length - 1]?.line
      : undefined;
    const problem = message.replace(/ (in JSON )?at position.*/s, '');
    throw new InputError(
      `this is not JSON: ${problem}`,
      'Quote every key, and leave out comments and final commas.',
      { file, line },
    );
  }
}
