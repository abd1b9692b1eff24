import { InputError } from '@hall/core';
import { type Metal, METALS } from './rows.js';

/** Case does not count. An element that has two rows is refused, since their values differ widely. */
export function findMetal(name: string): Metal {
  const wanted = name.trim().toLowerCase();
  const metal = METALS.find((one) => one.name.toLowerCase() === wanted);
  if (metal) return metal;
  const phases = METALS.filter(({ element }) => element.toLowerCase() === wanted);
  if (phases.length > 0)
    throw new InputError(
      `${phases[0].element} has two models`,
      `Choose ${phases.map((one) => `${one.name} (${one.order})`).join(' or ')}.`,
    );
  throw new InputError(
    `the table has no metal called "${name}"`,
    `Its rows are ${METALS.map((one) => one.name).join(', ')}.`,
  );
}
