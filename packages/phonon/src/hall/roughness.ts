// Predicts how much the integrand varies around a point. It is sharp where two branches come close, so each pair of
// neighbours adds the largest curvature that its coupling allows, as far as its modes turn. The curvature itself
// would not do: splitting only where points have hit a peak lowers the sum, for NaCl at 10⁴ T by 5 to 10%.
import { theta } from '@hall/linalg/internal';
import type { ModeStates } from './mode-states.js';

/** The mixing of two modes has turned completely when (spacing × coupling / gap)² reaches this. */
const FULL_TURN = 3;

/** `spacing` is in 1/Å. η and k_B T/ħ are in natural units. */
export function roughnessOf(
  states: ModeStates,
  lane: number,
  { spacing, eta, thermal }: { spacing: number; eta: number; thermal: number },
): number {
  const { order, lanes } = states.batch;
  const [frequencies, elements] = [states.frequencies.reals, states.elements.reals];
  let roughness = 0;
  for (let j = 0; j + 1 < order; j++) {
    const [low, high] = [
      frequencies[(order + j) * lanes + lane],
      frequencies[(order + j + 1) * lanes + lane],
    ];
    let coupling = 0;
    for (let axis = 0; axis < 3; axis++) {
      const at = 2 * lanes * ((axis * order + j) * order + j + 1) + lane;
      coupling += elements[at] ** 2 + elements[at + lanes] ** 2;
    }
    const metric = coupling / (low * high * ((high - low) ** 2 + eta ** 2) + 1e-300);
    const turn = (spacing ** 2 * metric) / FULL_TURN;
    const contrast = theta(low / thermal) - theta(high / thermal);
    roughness += (metric * contrast) ** 2 * (turn / (1 + turn));
  }
  return Math.min(roughness, 1e30) || 0;
}
