const starters = new Map<string, string>();

/**
 * A worker that is loaded from an address gets its security policy from the server's headers, if from anywhere.
 * One that starts from a blob inherits that of the page, and so cannot reach another origin either.
 */
export function startWorker({ href }: URL): Worker {
  if (!starters.has(href)) {
    const script = new Blob([`import ${JSON.stringify(href)};`], { type: 'text/javascript' });
    starters.set(href, URL.createObjectURL(script));
  }
  return new Worker(starters.get(href)!, { type: 'module' });
}

export const WORKER_FAILED =
  'A worker stopped, or could not be loaded. Check that the server still runs, and reload the page.';
