/** Uniform numbers in [0, 1) from a seed: a Weyl sequence through the finaliser of MurmurHash3. */
export function seededUniform(seed: number): () => number {
  let state = Math.imul(seed, 0x2c1b3c6d);
  return () => {
    let x = (state = (state + 0x9e3779b9) | 0);
    x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return ((x ^ (x >>> 16)) >>> 0) / 2 ** 32;
  };
}
