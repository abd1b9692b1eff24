// A limit on virtual memory (ulimit -v) counts the addresses that are reserved, and V8 reserves far more than it uses.
import { procFile } from './proc.js';

let limit: number | undefined;

/** In bytes; infinite if there is none. Only Linux enforces one. */
export const addressLimit = (): number =>
  (limit ??= Number(/^Max address space +(\d+)/m.exec(procFile('self', 'limits'))?.[1] ?? Infinity));

/** The bytes that can still be reserved. */
export function freeAddresses(): number {
  if (addressLimit() === Infinity) return Infinity;
  return addressLimit() - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(procFile('self', 'status'))![1]);
}
