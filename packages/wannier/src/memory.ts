import { InputError, type Place } from '@hall/core';

/** What a browser tab can count on. Under Node, `readModel` asks the machine. */
const DEFAULT_MEMORY_LIMIT = 4 * 2 ** 30;

export interface ReadLimits {
  /** The bytes that reading may use. A file whose header asks for more is refused at once. */
  readonly memoryLimit?: number;
  /** On abort the call rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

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
