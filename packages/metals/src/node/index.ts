import { fileURLToPath } from 'node:url';
import { findMetal } from '../find.js';
import { METALS, type ReadyMetal } from '../rows.js';

export const readyMetal = (name: string): ReadyMetal => {
  const metal = findMetal(name);
  return { ...metal, file: fileURLToPath(new URL(`../../models/${metal.name}.hall`, import.meta.url)) };
};

export const readyMetals = (): ReadyMetal[] => METALS.map(({ name }) => readyMetal(name));
