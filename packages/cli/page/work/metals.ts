// The models of @hall/metals are not in the bundle. hall serve puts them beside it, with their list.
import type { ReadyMetal } from '@hall/metals';

const BUNDLE = import.meta.url;

/** `file` is an address. A server without the list has no metals. */
export async function servedMetals(): Promise<ReadyMetal[]> {
  const metals: ReadyMetal[] = await fetch(new URL('metals.json', BUNDLE))
    .then((response) => response.json())
    .catch(() => []);
  return metals.map((metal) => ({ ...metal, file: new URL(metal.file, BUNDLE).href }));
}
