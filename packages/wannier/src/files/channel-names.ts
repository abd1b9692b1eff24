// The words by which users name a spin channel.
export const CHANNEL_WORD = '(spin[._-]?)?(up|dn|down|dw|dwn|majority|minority)';

const ENDING = new RegExp(`(^|[._-])${CHANNEL_WORD}$`, 'i');

/** What precedes the channel in a name such as Fe_dn, in lower case. Undefined for other names. */
export const channelStem = (name: string): string | undefined =>
  ENDING.test(name) ? name.replace(ENDING, '').toLowerCase() : undefined;

/** A folder that is named like a spin channel. */
export interface ChannelFolder {
  readonly name: string;
  /** Whether the word only ends a longer name, and no folder of another channel lies beside it. */
  readonly mayBeChance: boolean;
}
