// σ_ab = −(e²/ħ) (g/NV) Σ_kn f_n (Ω_n[v_a, b] + (F_ab)_nn), where
// Ω_n[j, b] = −2 Σ_m Im(j_nm (v_b)_mn) / ((E_n − E_m)² + Γ²) and F_ab = ∂_a A_b − ∂_b A_a − i [A_a, A_b].
import { CHANNEL } from '../band-states.js';
import { KERNELS } from '../kernels/index.js';
import type { Formula } from './formula.js';

export const chargeFormula: Formula = {
  components: 9,

  addBands(states, out, width) {
    const { columns, scratch, batch } = states;
    const { order } = batch;
    const kernels = batch.kernels(KERNELS);
    // The Hall part gets its sign from `finish`, which the dissipative parts do without.
    const isHall = states.denominator === 'hall';
    kernels.addImaginaryOverlaps(
      order,
      columns,
      states.velocities.address,
      states.responses,
      out,
      3,
      width,
      isHall ? -2 : 2,
    );
    if (!states.withPosition || !isHall) return;
    // ⟨n| −i [A_a, A_b] |n⟩ = 2 Im ⟨A_a n|A_b n⟩
    states.applyChannels(CHANNEL.position, scratch);
    kernels.addImaginaryOverlaps(order, columns, scratch, scratch, out, 3, width, 2);
    // The tensor's diagonal is zero, so it is free to carry the curl of A.
    states.applyChannels(CHANNEL.curl, scratch);
    kernels.realOverlaps(order, columns, states.kets, scratch, out, 4, width);
  },

  finish(sums, start) {
    for (let c = 0; c < 3; c++) {
      const ab = start + 3 * ((c + 1) % 3) + ((c + 2) % 3);
      const ba = start + 3 * ((c + 2) % 3) + ((c + 1) % 3);
      sums[ba] = (sums[ab] - sums[ba]) / 2 + sums[start + 4 * c];
      sums[ab] = -sums[ba];
      sums[start + 4 * c] = 0;
    }
  },
};
