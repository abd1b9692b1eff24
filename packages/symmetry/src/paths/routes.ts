// The special points and paths of Setyawan and Curtarolo, doi:10.1016/j.commatsci.2010.05.010.
// Points are in the reciprocal basis of their primitive cells; a, b, c are the conventional lengths.
import type { Vec3 } from '@hall/core';
import type { Bravais } from './bravais.js';

export interface Route {
  /** The name of this shape of the zone, such as BCT2. */
  readonly variant: string;
  /** Labels parted by blanks, with | at a jump. */
  readonly stops: string;
  readonly points: Readonly<Record<string, Vec3>>;
}

/** α is the angle between b and c. */
export interface Shape {
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly cosAlpha: number;
}

export const route = (variant: string, stops: string, points: Route['points']): Route => ({
  variant,
  stops,
  points,
});

const h = 1 / 2;
const q = 1 / 4;

// prettier-ignore
function centredTetragonal({ a, c }: Shape): Route {
  const shared = { N: [0, h, 0], P: [q, q, q], X: [0, 0, h] } as const;
  if (c < a) {
    const eta = (1 + (c / a) ** 2) / 4;
    return route('BCT1', 'Γ X M Γ Z P N Z1 M | X P',
      { ...shared, M: [-h, h, h], Z: [eta, eta, -eta], Z1: [-eta, 1 - eta, eta] });
  }
  const zeta = (a / c) ** 2 / 2;
  const eta = q + zeta / 2;
  return route('BCT2', 'Γ X Y Σ Γ Z Σ1 N P Y1 Z | X P', {
    ...shared, Σ: [-eta, eta, eta], Σ1: [eta, 1 - eta, -eta], Y: [-zeta, zeta, h], Y1: [h, h, -zeta],
    Z: [h, h, -h],
  });
}

// prettier-ignore
function faceCentredOrthorhombic({ a, b, c }: Shape): Route {
  const shared = { L: [h, h, h], Y: [h, 0, h], Z: [h, h, 0] } as const;
  const [ab, ac] = [(a / b) ** 2, (a / c) ** 2];
  const zeta = (1 + ab - ac) / 4;
  if (ab + ac < 1 + 1e-9) {
    const eta = (1 + ab + ac) / 4;
    const edge = ab + ac > 1 - 1e-9;
    return route(edge ? 'ORCF3' : 'ORCF1', `Γ Y T Z Γ X A1 Y ${edge ? '' : '| T X1 '}| X A Z | L Γ`, {
      ...shared, A: [h, h + zeta, zeta], A1: [h, h - zeta, 1 - zeta], T: [1, h, h], X: [0, eta, eta],
      X1: [1, 1 - eta, 1 - eta],
    });
  }
  const phi = (1 + ab / ac - 1 / ac) / 4;
  const delta = (1 + 1 / ab - ac / ab) / 4;
  return route('ORCF2', 'Γ Y C D X Γ Z D1 H C | C1 Z | X H1 | H Y | L Γ', {
    ...shared, C: [h, h - zeta, 1 - zeta], C1: [h, h + zeta, zeta], D: [h - delta, h, 1 - delta],
    D1: [h + delta, h, delta], H: [1 - phi, h - phi, h], H1: [phi, h + phi, h], X: [0, h, h],
  });
}

// prettier-ignore
function bodyCentredOrthorhombic({ a, b, c }: Shape): Route {
  const [zeta, eta] = [(1 + (a / c) ** 2) / 4, (1 + (b / c) ** 2) / 4];
  const [delta, mu] = [eta - zeta, eta + zeta - h];
  return route('ORCI', 'Γ X L T W R X1 Z Γ Y S W | L1 Y | Y1 Z', {
    L: [-mu, mu, h - delta], L1: [mu, -mu, h + delta], R: [0, h, 0], S: [h, 0, 0], T: [0, 0, h],
    W: [q, q, q], X: [-zeta, zeta, zeta], X1: [zeta, 1 - zeta, -zeta], Y: [eta, -eta, eta],
    Y1: [1 - eta, eta, -eta], Z: [h, h, -h],
  });
}

// prettier-ignore
function baseCentredOrthorhombic({ a, b }: Shape): Route {
  const zeta = (1 + (a / b) ** 2) / 4;
  return route('ORCC', 'Γ X S R A Z Γ Y X1 A1 T Y | Z T', {
    A: [zeta, zeta, h], A1: [-zeta, 1 - zeta, h], R: [0, h, h], S: [0, h, 0], T: [-h, h, h],
    X: [zeta, zeta, 0], X1: [-zeta, 1 - zeta, 0], Y: [-h, h, 0], Z: [0, 0, h],
  });
}

// prettier-ignore
function rhombohedral({ cosAlpha }: Shape): Route {
  const eta = cosAlpha > 0 ? (1 + 4 * cosAlpha) / (2 + 4 * cosAlpha) : (1 + cosAlpha) / (2 - 2 * cosAlpha);
  const nu = 3 / 4 - eta / 2;
  if (cosAlpha > 0) {
    return route('RHL1', 'Γ L B1 | B Z Γ X | Q F P1 Z | L P', {
      B: [eta, h, 1 - eta], B1: [h, 1 - eta, eta - 1], F: [h, h, 0], L: [h, 0, 0], P: [eta, nu, nu],
      P1: [1 - nu, 1 - nu, 1 - eta], Q: [1 - nu, nu, 0], X: [nu, 0, -nu], Z: [h, h, h],
    });
  }
  return route('RHL2', 'Γ P Z Q Γ F P1 Q1 L Z', {
    F: [h, -h, 0], L: [h, 0, 0], P: [1 - nu, -nu, 1 - nu], P1: [nu, nu - 1, nu - 1], Q: [eta, eta, eta],
    Q1: [1 - eta, -eta, -eta], Z: [h, -h, h],
  });
}

// prettier-ignore
export const ROUTES: Record<Exclude<Bravais, 'mP' | 'mC' | 'aP'>, (shape: Shape) => Route> = {
  cP: () => route('CUB', 'Γ X M Γ R X | M R', { M: [h, h, 0], R: [h, h, h], X: [0, h, 0] }),
  cF: () => route('FCC', 'Γ X W K Γ L U W L K | U X',
    { K: [3 / 8, 3 / 8, 3 / 4], L: [h, h, h], U: [5 / 8, q, 5 / 8], W: [h, q, 3 / 4], X: [h, 0, h] }),
  cI: () => route('BCC', 'Γ H N Γ P H | P N', { H: [h, -h, h], N: [0, 0, h], P: [q, q, q] }),
  tP: () => route('TET', 'Γ X M Γ Z R A Z | X R | M A',
    { A: [h, h, h], M: [h, h, 0], R: [0, h, h], X: [0, h, 0], Z: [0, 0, h] }),
  tI: centredTetragonal,
  oP: () => route('ORC', 'Γ X S Y Γ Z U R T Z | Y T | U X | S R',
    { R: [h, h, h], S: [h, h, 0], T: [0, h, h], U: [h, 0, h], X: [h, 0, 0], Y: [0, h, 0], Z: [0, 0, h] }),
  oF: faceCentredOrthorhombic,
  oI: bodyCentredOrthorhombic,
  oC: baseCentredOrthorhombic,
  hP: () => route('HEX', 'Γ M K Γ A L H A | L M | K H',
    { A: [0, 0, h], H: [1 / 3, 1 / 3, h], K: [1 / 3, 1 / 3, 0], L: [h, 0, h], M: [h, 0, 0] }),
  hR: rhombohedral,
};
