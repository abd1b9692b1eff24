import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { InputError } from '@hall/core';
import { findMetal } from '../find.js';
import { METALS, type ReadyMetal } from '../rows.js';

/** The rows whose models the package has. */
export const readyMetals = (): ReadyMetal[] =>
  METALS.map((metal) => ({
    ...metal,
    file: fileURLToPath(new URL(`../../models/${metal.name}.hall`, import.meta.url)),
  })).filter(({ file }) => existsSync(file));

export function readyMetal(name: string): ReadyMetal {
  const [row, ready] = [findMetal(name), readyMetals()];
  const metal = ready.find((one) => one.name === row.name);
  if (metal) return metal;
  throw new InputError(
    `this version of @hall/metals has no model of ${row.name}`,
    `Choose from ${ready.map((one) => one.name).join(', ')}, or compute it from its structure with hall run.`,
  );
}
