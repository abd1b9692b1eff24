import { InputError, type Place } from '@hall/core';
import { option, TASK_CONTROL } from '@hall/core/options';
import { z } from 'zod';

/** What a browser tab can count on. Under Node, `readModel` asks the machine. */
const DEFAULT_MEMORY_LIMIT = 4 * 2 ** 30;

export const READ_LIMITS = z.strictObject({
  memoryLimit: option.any<number>(
    'the bytes that reading may use; a file whose header asks for more is refused at once',
  ),
  signal: TASK_CONTROL.signal,
});

export type ReadLimits = z.input<typeof READ_LIMITS>;

const showBytes = (bytes: number): string =>
  bytes < 1e9 ? `${Number((bytes / 1e6).toPrecision(3))} MB` : `${Number((bytes / 1e9).toPrecision(3))} GB`;

export function checkMemory(bytes: number, what: string, limits: ReadLimits, place: Place): void {
  const { memoryLimit = DEFAULT_MEMORY_LIMIT } = limits;
  if (!(memoryLimit > 0)) throw new InputError(`memoryLimit is ${memoryLimit}`, 'Give a number of bytes.');
  if (bytes <= memoryLimit) return;
  throw new InputError(
    `${what} would take ${showBytes(bytes)} of memory, and the limit is ${showBytes(memoryLimit)}`,
    'Check the counts in the header. If they are right, use a machine with more memory or raise memoryLimit.',
    place,
  );
}
