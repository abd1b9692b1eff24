// One channel of a collinear magnet has the Hamiltonian of a crystal without spin. Only its name and the files beside it
// can tell the two apart.
import { atomicNumber, baseName } from '@hall/core';
import { CHANNEL_WORD as WORD } from '../files/channel-names.js';
import type { Surroundings } from '../files/dft-run.js';
import { classify } from '../files/kinds.js';
import type { Win } from '../files/win.js';

/** Why the model is one channel or, unless that is `certain`, why it may be. */
export interface ChannelSign {
  readonly certain: boolean;
  readonly reason: string;
}

/** VASP's wannier90.up and wannier90.1, WIEN2k's case.winup, FLEUR's WF2, and users' Fe_up. */
const CHANNEL_NAME = new RegExp(`(^|[._-]|wannier90|w90)${WORD}$|^wannier90\\.[12]$|^WF2$`, 'i');

/** Names that a channel may have, or something else. FLEUR's WF1 is also the seed of a crystal that is not magnetic. */
const DOUBTFUL_NAME = new RegExp(`(^|[._-])${WORD}[._-]|(\\.|(^|[._-])spin[._-]?)[12]$|^WF1$`, 'i');

const CHANNEL_FOLDER = new RegExp(`(^|[\\\\/._-])${WORD}[\\\\/][^\\\\/]*$`, 'i');

const OPPOSITES = [
  ['up', 'dn'],
  ['up', 'down'],
  ['up', 'dw'],
  ['wf1', 'wf2'],
];

function isTwin(seed: string, other: string): boolean {
  const [a, b] = [seed.toLowerCase(), other.toLowerCase()];
  const differsAt = (one: string, two: string, up: string, down: string): boolean =>
    [...one.matchAll(new RegExp(up, 'g'))].some(
      ({ index }) => one.slice(0, index) + down + one.slice(index + up.length) === two,
    );
  return OPPOSITES.some(([up, down]) => differsAt(a, b, up, down) || differsAt(b, a, up, down));
}

/** Atomic numbers of the main groups from sodium on. The d and f shells carry moments, and so do the 2p shell and hydrogen. */
const NONMAGNETIC = [
  [11, 20],
  [30, 38],
  [48, 56],
  [80, 88],
];

/** Only a run of Wannier90, which has a mesh, is sure to list every atom. */
function lacksMagneticElements(win?: Win): boolean {
  const numbers =
    (win?.mesh && win.lattice && win.atomsIn(win.lattice))?.map(({ species }) => atomicNumber(species)) ?? [];
  return numbers.length > 0 && numbers.every((z) => NONMAGNETIC.some(([from, to]) => from <= z && z <= to));
}

export function channelSign(file: string, surroundings?: Surroundings, win?: Win): ChannelSign | undefined {
  const { statements = [], otherSeeds = [], folder } = surroundings ?? {};
  const name = baseName(file);
  const seed = classify(name.replace(/(?<=_hr\.dat)[._-].*/i, ''))?.seed ?? name;
  // As in the twist angle of TBG_13.2, unless the seed has a twin.
  const isDecimal =
    /[_-]\d+\.[12]$/.test(seed) && !otherSeeds.some((other) => other.slice(0, -1) === seed.slice(0, -1));
  if (CHANNEL_NAME.test(seed)) return { certain: true, reason: `the name ${name} is that of a spin channel` };
  const twin = otherSeeds.find((other) => isTwin(seed, other));
  if (twin) return { certain: true, reason: `the other channel, ${twin}, lies beside it` };
  const byName = DOUBTFUL_NAME.test(isDecimal ? seed.slice(0, -2) : seed);
  const isDoubtful = byName || folder !== undefined || CHANNEL_FOLDER.test(file);
  const polarised = statements.find(({ spin }) => spin === 'collinear');
  const unpolarised = statements.find(({ spin }) => spin === 'none');
  if (polarised) {
    const reason = `${polarised.file} beside it is of a spin-polarised run`;
    return { certain: !unpolarised && (polarised.own || isDoubtful), reason };
  }
  if (!isDoubtful || unpolarised?.own) return undefined;
  if (byName) return { certain: false, reason: 'its name suggests a spin channel' };
  if (folder?.mayBeChance && lacksMagneticElements(win)) return undefined;
  return { certain: false, reason: `its folder${folder ? ` ${folder.name}` : ''} suggests a spin channel` };
}
