import { InputError } from '@hall/core';
import { flagName } from './option-names.js';

/** A flag that would do nothing is refused, since the result would pass for one with it. */
export function refuseFlags<Flags extends object>(
  flags: Flags,
  names: readonly (keyof Flags & string)[],
  reason: string,
): void {
  const name = names.find((each) => flags[each] !== undefined);
  if (!name) return;
  const flag = flagName(flags[name] === false ? `no-${name}` : name);
  throw new InputError(`${flag} has no use ${reason}`, 'Leave it out.');
}
