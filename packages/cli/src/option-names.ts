// The libraries name options, as `maxPoints` or `position: false`. The command and the page show their flags.

/** `kMesh` is `--k-mesh`. */
export const flagName = (name: string): string =>
  `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;

/** The options whose flags have other names. A running command adds its own. */
const FLAG_OF: Record<string, string> = {
  constraint: '--constrain',
  correction: '--dfc2',
  fermiEnergy: '--fermi',
  files: '--pseudo',
  folder: '--run-dir',
  groups: '--bands',
  memoryLimit: '--memory',
  moments: '--magmom',
  selfConsistentPhonons: '--scph',
  sphereRadius: '--sphere',
  threshold: '--symmetrize-threshold',
};

const PHRASES = {
  "`moments: 'none'`": '--nonmagnetic',
  '`select: [N]`': '--order N',
  '`tolerance` of `symmetrizeModel`': '--symmetrize-tolerance',
};

/** The user's own text, in double quotes, or an option with its value. */
const MENTION = /"[^"]*"|`([a-z]\w*)(?:: ([^`]+))?`/g;

function flagFor(mention: string, name?: string, value?: string): string {
  if (name === undefined) return mention;
  const flag = Object.hasOwn(FLAG_OF, name) ? FLAG_OF[name] : flagName(name);
  if (value === undefined || value === 'true') return flag;
  if (value === 'false') return flag.replace('--', '--no-');
  const isWindow = ['frozen', 'outer'].includes(name);
  return `${flag} ${value.replace(/['[\]]/g, '').replaceAll(', ', isWindow ? ':' : ',')}`;
}

export const withFlags = (message: string): string =>
  Object.entries(PHRASES)
    .reduce((text, [phrase, flag]) => text.replaceAll(phrase, flag), message)
    .replace(MENTION, flagFor);

/** Lets the messages name the flags of the running command, which know the options that they stand for. */
export function learnFlagNames({
  options,
}: {
  readonly options: readonly { long?: string; optionName?: string }[];
}): void {
  const isTaken = (name: string) => options.some(({ long }) => long === flagName(name));
  for (const { long, optionName } of options)
    if (optionName && !long!.startsWith('--no-') && !isTaken(optionName)) FLAG_OF[optionName] = long!;
}
