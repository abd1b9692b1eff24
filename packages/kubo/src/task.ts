// Turns a model and a request into a zone sum.
import { BOLTZMANN, type BlochModel, type Mat3 } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import { LARGEST_LANE_ORDER, tableBytes, tabulate } from '@hall/linalg/internal';
import type { TensorKind } from '@hall/symmetry/point-groups';
import { GROUPS, type TensorSlot, type ZoneTask } from '@hall/zone';
import { STATE_MATRICES } from './band-states.js';
import { DENSE_MOMENT_MATRICES } from './formulas/moment-current.js';
import { planFormulas } from './formulas/plan.js';
import { createIntegrand, type KuboSetup } from './integrand.js';
import type { Request } from './request.js';
import { zoneLattice } from './sheet.js';
import type { ResponseName } from './types.js';
import { unitsOf } from './units.js';

/** All that symmetry needs to know of each response. */
export const PARITIES: Record<ResponseName, TensorKind> = {
  charge: { rank: 2, inversion: 1, timeReversal: -1 },
  spin: { rank: 3, inversion: 1, timeReversal: 1 },
  orbital: { rank: 3, inversion: 1, timeReversal: 1 },
};

/** Where a tensor starts among the components of one Fermi level. */
export interface Slot {
  readonly response: ResponseName;
  readonly withPosition: boolean;
  readonly start: number;
}

/** The work that symmetry spares at every k-point. */
export interface Savings {
  readonly forbidden: readonly ResponseName[];
  /** Whether one band of each Kramers pair can stand for both. */
  readonly kramers: boolean;
}

export interface KuboTask extends ZoneTask<KuboSetup> {
  /** The distinct Fermi levels, in ascending order. */
  readonly levels: readonly number[];
  /** A response that is zero by symmetry, or for want of spin, has none. */
  readonly slots: readonly Slot[];
  readonly tensors: readonly TensorSlot[];
  readonly lattice: Mat3;
}

export function kuboTask(
  model: BlochModel,
  request: Request,
  backend: BackendInfo,
  { forbidden, kramers }: Savings = { forbidden: [], kramers: false },
): KuboTask {
  const { broadening, degeneracy } = request;
  const order = model.centres.length;
  const responses = request.responses.filter(
    (response) => (response === 'charge' || model[response]) && !forbidden.includes(response),
  );
  const { channels, formulas } = planFormulas(model, request, responses);
  const levels = [...new Set(request.fermi)].sort((a, b) => a - b);
  const passes = request.comparePosition ? [false, true] : [request.position];
  const slots: Slot[] = [];
  let width = 0;
  for (const withPosition of passes) {
    for (const response of responses) {
      slots.push({ response, withPosition, start: width });
      width += response === 'charge' ? 9 : 27;
    }
  }

  const lanes = order <= LARGEST_LANE_ORDER ? backend.lanes : 1;
  const table = tableBytes(order, channels, lanes);
  const eigensolverMatrices = 4;
  const matrices = channels.length + STATE_MATRICES + 2 * DENSE_MOMENT_MATRICES + eigensolverMatrices;
  const sumsInFlight = 6 * 8 * GROUPS * levels.length * width;
  const thermalEnergy = BOLTZMANN * request.temperature;
  return {
    createIntegrand,
    module: new URL('./integrand.js', import.meta.url).href,
    prepare: () => ({
      table: tabulate(model, channels),
      formulas,
      passes,
      levels,
      thermalEnergy,
      broadening,
      degeneracy,
      kramers,
    }),
    components: levels.length * width,
    lattice: zoneLattice(model, request),
    tensors: slots.map(({ response }) => ({ ...PARITIES[response], floor: unitsOf(model, request).floor })),
    cost: 1 + order ** 2 / 50 + order ** 3 / 300,
    bytes: {
      shared: table.shared,
      perThread: table.perThread + 16 * order ** 2 * lanes * matrices + sumsInFlight,
    },
    levels,
    slots,
  };
}
