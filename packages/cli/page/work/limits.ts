// index.html and docs/browser.md state these too.

/** In bytes: a model as it is read, and all the workers of a sum. A tab dies without a word if it takes too much. */
export const MEMORY = { model: 1e9, sum: 2e9 };

export const MOST_WORKERS = 32;

/** The side of a skyrmion cell. A k-point then takes many seconds. */
export const LARGEST_CELL = 24;
