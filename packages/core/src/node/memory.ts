import { totalmem } from 'node:os';

/** The bytes that this process may use: the machine's memory, or its container's or job's limit. */
export function availableMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
