// What a long computation does between its steps.

/** Lets an abort arrive, which it can only when the event loop turns. */
export async function breathe(signal?: AbortSignal): Promise<void> {
  if (signal) await new Promise((resume) => setTimeout(resume));
  signal?.throwIfAborted();
}

/** In ms. */
const BREATHE_EVERY = 50;

/** Gives a `breathe` for steps of any length, which lets the event loop turn only every BREATHE_EVERY. */
export function pacer(signal?: AbortSignal): () => Promise<void> {
  let last = performance.now();
  return async () => {
    if (performance.now() - last < BREATHE_EVERY) return signal?.throwIfAborted();
    await breathe(signal);
    last = performance.now();
  };
}

/** The most work that a kill can cost, in ms. */
const SAVE_EVERY = 30_000;

/** Gives a function that runs `save` only when the last save, or this call, lies SAVE_EVERY back. */
export function saveTimer(): (save: () => Promise<unknown>) => Promise<void> {
  let saved = performance.now();
  return async (save) => {
    if (performance.now() - saved < SAVE_EVERY) return;
    await save();
    saved = performance.now();
  };
}
