/** A browser has no limit on virtual memory. */
export const addressLimit = (): number => Infinity;
