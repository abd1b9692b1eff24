// Predicts how much the integrand varies around a point. It is sharp where two branches come close, as the
// acoustic ones do near Γ, so each pair of neighbours adds its largest possible term, as far as its modes turn.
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
    let [coupling, curvature] = [0, 0];
    for (let axis = 0; axis < 3; axis++) {
      const at = 2 * lanes * ((axis * order + j) * order + j + 1) + lane;
      const next = 2 * lanes * ((((axis + 1) % 3) * order + j) * order + j + 1) + lane;
      coupling += elements[at] ** 2 + elements[at + lanes] ** 2;
      curvature += (elements[at] * elements[next + lanes] - elements[at + lanes] * elements[next]) ** 2;
    }
    const scale = 1 / (low * high * ((high - low) ** 2 + eta ** 2) + 1e-300);
    const turn = (spacing ** 2 * coupling * scale) / FULL_TURN;
    const contrast = theta(low / thermal) - theta(high / thermal);
    roughness += curvature * (scale * contrast) ** 2 * (turn / (1 + turn));
  }
  return Math.min(roughness, 1e30) || 0;
}
