// Exchange and correlation at one point, in Hartree atomic units.
import type { Functional } from '../types.js';

/** The energy in a unit volume, and its derivatives by n↑, n↓, |∇n↑|², |∇n↓|² and |∇n|². */
export class LocalEnergy {
  value = 0;
  byUp = 0;
  byDown = 0;
  byUpGradient = 0;
  byDownGradient = 0;
  byGradient = 0;
}

/** ε(r_s) and dε/dr_s */
type Fit = (rs: number) => [number, number];

const JOINT = 0.05;

/**
 * Perdew and Zunger, Phys. Rev. B 23, 5048. Their two fits differ by 3e-5 hartree where they meet at r_s = 1, which
 * would make the energy jump as atoms move. They are blended within JOINT of it.
 */
const zunger =
  (gamma: number, beta1: number, beta2: number, a: number, b: number, c: number, d: number): Fit =>
  (rs) => {
    const root = Math.sqrt(rs);
    const below = 1 + beta1 * root + beta2 * rs;
    let value = gamma / below;
    let slope = (-value * (beta1 / (2 * root) + beta2)) / below;
    if (rs < 1 + JOINT) {
      const logarithm = Math.log(rs);
      const t = Math.min((1 + JOINT - rs) / (2 * JOINT), 1);
      const share = t * t * (3 - 2 * t);
      const gap = (a + c * rs) * logarithm + b + d * rs - value;
      slope += share * (a / rs + c * logarithm + c + d - slope) - (3 * t * (1 - t) * gap) / JOINT;
      value += share * gap;
    }
    return [value, slope];
  };

/** Perdew and Wang, Phys. Rev. B 45, 13244. */
const wang =
  (a: number, alpha: number, b1: number, b2: number, b3: number, b4: number): Fit =>
  (rs) => {
    const root = Math.sqrt(rs);
    const series = 2 * a * root * (b1 + root * (b2 + root * (b3 + root * b4)));
    const slope = a * (b1 / root + 2 * b2 + 3 * b3 * root + 4 * b4 * rs);
    const [logarithm, front] = [Math.log1p(1 / series), -2 * a * (1 + alpha * rs)];
    return [front * logarithm, -2 * a * alpha * logarithm - (front * slope) / (series * (series + 1))];
  };

interface Correlation {
  readonly unpolarised: Fit;
  readonly polarised: Fit;
  /** Minus the spin stiffness. */
  readonly stiffness?: Fit;
}

const ZUNGER: Correlation = {
  unpolarised: zunger(-0.1423, 1.0529, 0.3334, 0.0311, -0.048, 0.002, -0.0116),
  polarised: zunger(-0.0843, 1.3981, 0.2611, 0.01555, -0.0269, 0.0007, -0.0048),
};

const WANG: Correlation = {
  unpolarised: wang(0.031091, 0.2137, 7.5957, 3.5876, 1.6382, 0.49294),
  polarised: wang(0.015545, 0.20548, 14.1189, 6.1977, 3.3662, 0.62517),
  stiffness: wang(0.016887, 0.11125, 10.357, 3.6231, 0.88026, 0.49671),
};

/** μ and β are those of Perdew, Burke and Ernzerhof's form, and zero without gradients. */
export interface FunctionalForm {
  readonly correlation: Correlation;
  readonly mu: number;
  readonly beta: number;
}

export const FUNCTIONALS: Record<Functional, FunctionalForm> = {
  lda: { correlation: ZUNGER, mu: 0, beta: 0 },
  'lda-pw': { correlation: WANG, mu: 0, beta: 0 },
  pbe: { correlation: WANG, mu: 0.2195149727645171, beta: 0.06672455060314922 },
  pbesol: { correlation: WANG, mu: 10 / 81, beta: 0.046 },
};

const KAPPA = 0.804;
const GAMMA = (1 - Math.LN2) / Math.PI ** 2;
const SPIN_SCALE = 1 / (2 ** (4 / 3) - 2);
const SPIN_CURVATURE = 1.709921;
const FERMI_FACTOR = Math.cbrt(3 * Math.PI ** 2);
const RADIUS_FACTOR = Math.cbrt(3 / (4 * Math.PI));

/** Below these densities, of all electrons and of one spin, reduced gradients are noise. */
const GRADIENT_FLOOR = 1e-6;
const SPIN_FLOOR = 1e-10;

/** e = −(3/4π) k n F(s²) for one spin, with s = |∇n|/2kn, and its derivatives by n and |∇n|². */
function exchange(mu: number, n: number, k: number, gradient: number): [number, number, number] {
  const uniform = (-0.75 / Math.PI) * k;
  if (mu === 0 || n < SPIN_FLOOR) return [uniform * n, (4 / 3) * uniform, 0];
  const scale = 1 / (4 * k * k * n * n);
  const share = 1 / (1 + (mu * gradient * scale) / KAPPA);
  const [factor, slope] = [1 + KAPPA * (1 - share), mu * share * share];
  return [
    uniform * n * factor,
    (4 / 3) * uniform * (factor - 2 * gradient * scale * slope),
    uniform * n * slope * scale,
  ];
}

/** For a density n > 0 with the polarisation ζ. The gradients are squared. */
export function localEnergy(
  { correlation, mu, beta }: FunctionalForm,
  n: number,
  zeta: number,
  upGradient: number,
  downGradient: number,
  gradient: number,
  result: LocalEnergy,
): void {
  const third = Math.cbrt(n);
  const more = Math.cbrt(1 + zeta);
  const less = Math.cbrt(1 - zeta);
  const k = FERMI_FACTOR * third;
  const rs = RADIUS_FACTOR / third;
  const hasGradient = beta > 0 && n > GRADIENT_FLOOR;
  const up = exchange(hasGradient ? mu : 0, (n * (1 + zeta)) / 2, k * more, upGradient);
  const down = exchange(hasGradient ? mu : 0, (n * (1 - zeta)) / 2, k * less, downGradient);

  // ε = ε₀ + f(ζ) [(ε₁ − ε₀) w − α (1 − w)/f″(0)], where w is ζ⁴ with a stiffness and 1 without.
  const f = SPIN_SCALE * ((1 + zeta) * more + (1 - zeta) * less - 2);
  const base = correlation.unpolarised(rs);
  const full = correlation.polarised(rs);
  const stiff = correlation.stiffness?.(rs);
  const w = stiff ? zeta * zeta * zeta * zeta : 1;
  const alpha = stiff ? stiff[0] / SPIN_CURVATURE : 0;
  const gain = (full[0] - base[0]) * w - alpha * (1 - w);
  let energy = base[0] + f * gain;
  // n ∂ε/∂n and ∂ε/∂ζ
  let byDensity =
    (-rs / 3) * (base[1] + f * ((full[1] - base[1]) * w - (stiff ? stiff[1] / SPIN_CURVATURE : 0) * (1 - w)));
  let byZeta = (4 / 3) * SPIN_SCALE * (more - less) * gain;
  if (stiff) byZeta += 4 * f * zeta * zeta * zeta * (full[0] - base[0] + alpha);

  result.byGradient = 0;
  if (hasGradient) {
    // H = γφ³ ln[1 + (β/γ) t² (1 + y)/(1 + y + y²)] with y = A t².
    const phi = (more * more + less * less) / 2;
    const front = GAMMA * phi * phi * phi;
    const scale = Math.PI / (16 * phi * phi * k * n * n);
    const t2 = gradient * scale;
    const grown = Math.expm1(-energy / front);
    const y = ((beta / GAMMA) * t2) / grown;
    const below = 1 + y + y * y;
    const inside = ((beta / GAMMA) * t2 * (1 + y)) / below;
    const h = front * Math.log1p(inside);
    const common = (front * (beta / GAMMA)) / ((1 + inside) * below * below);
    const byT2 = common * (1 + 2 * y);
    const byEnergy = (-common * t2 * y * y * (2 + y) * (grown + 1)) / (grown * front);
    const phiSlope = (1 / Math.max(more, 0.01) - 1 / Math.max(less, 0.01)) / (3 * phi);
    byZeta = byZeta * (1 + byEnergy) + phiSlope * (3 * h - 3 * energy * byEnergy - 2 * t2 * byT2);
    byDensity = byDensity * (1 + byEnergy) - (7 / 3) * t2 * byT2;
    energy += h;
    result.byGradient = n * byT2 * scale;
  }
  result.value = up[0] + down[0] + n * energy;
  result.byUp = up[1] + energy + byDensity + (1 - zeta) * byZeta;
  result.byDown = down[1] + energy + byDensity - (1 + zeta) * byZeta;
  result.byUpGradient = up[2];
  result.byDownGradient = down[2];
}
