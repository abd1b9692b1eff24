import { info, InputError, type Note } from '@hall/core';
import { isSameSite, type SpinPair } from '../basis/on-site.js';
import { isAlongZ } from '../basis/spinor.js';
import type { Projection } from '../files/projections.js';
import {
  beats,
  describeTest,
  type Evidence,
  type IndexPair,
  indexPairs,
  LARGE_SHARE,
  type Order,
  type OrderTest,
  type Pairing,
  sharpened,
  testPairing,
} from './spin-evidence.js';

export interface SpinArrangement {
  /** The projections in the order of the functions. */
  readonly projections?: readonly Projection[];
  /** The functions as pairs of spins along z. */
  readonly pairs?: readonly SpinPair[];
  /** Where the order is unknown: why, and what to do. */
  readonly doubt?: string;
  /** Why the pairs may not be pure spin states. */
  readonly mixing?: string;
  readonly notes: readonly Note[];
}

interface Claims {
  readonly declared?: Order;
  readonly localised: boolean;
}

const sameOrbital = (a: Projection, b: Projection): boolean =>
  a.l === b.l &&
  a.mr === b.mr &&
  a.radial === b.radial &&
  isSameSite(a.site, b.site) &&
  a.axes.join() === b.axes.join();

/** Pairs each up projection with its down projection, if all have one. */
function listedPairs(projections: readonly Projection[]): IndexPair[] | undefined {
  const downs = new Set(projections.flatMap(({ spin }, index) => (spin?.up ? [] : [index])));
  const pairs: IndexPair[] = [];
  for (const [up, projection] of projections.entries()) {
    if (!projection.spin?.up) continue;
    const down = [...downs].find((index) => sameOrbital(projection, projections[index]));
    if (down === undefined) return undefined;
    downs.delete(down);
    pairs.push([up, down]);
  }
  return downs.size === 0 ? pairs : undefined;
}

function isOrder(pairs: readonly IndexPair[] | undefined, order: Order): boolean {
  if (!pairs) return false;
  const expected = indexPairs(order, 2 * pairs.length);
  return pairs.every(
    (pair, i) => Math.min(...pair) === expected[i][0] && Math.max(...pair) === expected[i][1],
  );
}

/** Spin-orbit coupling in the hoppings gives a large share too, so it counts only against functions that could mix. */
function mixingOf(pairing: Pairing | undefined, { localised, declared }: Claims): string | undefined {
  if (!pairing || declared || pairing.share < (localised ? 2 * LARGE_SHARE : 1)) return undefined;
  return (
    'the two spins of an orbital differ much in centre or hoppings, so they may not be pure spin states. ' +
    'Run Wannier90 with num_iter = 0, or confirm their order with `spinOrder`.'
  );
}

/** Projections that name their spins fix the order themselves; the Hamiltonian can only object. */
function asListed(
  projections: readonly Projection[],
  evidence: Evidence,
  test: OrderTest | undefined,
  claims: Claims,
): SpinArrangement {
  const { declared } = claims;
  const pairs = listedPairs(projections);
  if (declared && !isOrder(pairs, declared)) {
    throw new InputError(
      `the projections name their spins, and not in ${declared} order`,
      'Drop `spinOrder`, or list the functions as they are with `projections`.',
    );
  }
  const pairing = pairs && testPairing(pairs, evidence, test?.betweenSites);
  if (pairing && test?.winner && beats(test[test.winner], pairing)) {
    const doubt =
      `the Hamiltonian has ${test.winner} spins, unlike the projections (${describeTest(test)}). ` +
      'List the functions as they are with `projections`.';
    return { doubt, notes: [] };
  }
  const notes = [
    info('spin-order', 'The spins are in the order that the projections name.', ['spin', 'orbital']),
  ];
  const isPaired = projections.every(({ spin }) => spin && isAlongZ(spin));
  return {
    projections,
    pairs: isPaired ? pairing?.pairs : undefined,
    mixing: mixingOf(pairing, claims),
    notes,
  };
}

/** Finds which function is which spin, from the projections, the user's word and the Hamiltonian. */
export function arrangeSpins(
  projections: readonly Projection[] | undefined,
  evidence: Evidence,
  plainTest: OrderTest | undefined,
  claims: Claims,
): SpinArrangement {
  const { declared } = claims;
  const test = plainTest && sharpened(plainTest, evidence);
  // Plain projections are interleaved for Wannier90, but some interfaces write the functions blocked.
  const isPlain = (list: readonly Projection[]): boolean =>
    list.every(({ spin }, index) => spin && spin.up === (index % 2 === 0) && isAlongZ(spin)) &&
    isOrder(listedPairs(list), 'interleaved');
  if (projections && !isPlain(projections)) return asListed(projections, evidence, test, claims);
  const { size, file } = evidence.hamiltonian;
  if (!test) {
    return {
      doubt: `${size} functions cannot all be paired. Name their spins in \`projections\`.`,
      notes: [],
    };
  }
  if (declared && test.winner && declared !== test.winner) {
    throw new InputError(
      `the spins are ${test.winner}, not ${declared} (${describeTest(test)})`,
      `Drop \`spinOrder\`, or set it to ${test.winner}.`,
      { file },
    );
  }
  const order = declared ?? test.winner ?? (size === 2 ? 'interleaved' : undefined);
  if (!order) {
    const doubt =
      `the Hamiltonian does not settle the order of the spins (${describeTest(test)}). ` +
      'Set `spinOrder` to interleaved or blocked.';
    return { doubt, notes: [] };
  }
  const message = `The spins are ${order}${declared ? ', as declared' : ''} (${describeTest(test)}).`;
  const ofSpin = (up: boolean): Projection[] => projections?.filter(({ spin }) => spin?.up === up) ?? [];
  return {
    projections: projections && order === 'blocked' ? [...ofSpin(true), ...ofSpin(false)] : projections,
    pairs: test[order].pairs,
    mixing: mixingOf(test[order], claims),
    notes: [info('spin-order', message, ['spin', 'orbital'])],
  };
}
