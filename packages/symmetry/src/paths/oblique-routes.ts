// The routes of monoclinic and triclinic lattices, in the conventions of routes.ts.
import { dot, type Mat3, reciprocalLattice } from '@hall/core';
import { scaled } from '@hall/core/math';
import { reducedCell } from '../groups/cells.js';
import { type Route, route, type Shape } from './routes.js';

const h = 1 / 2;

// prettier-ignore
export function monoclinic({ b, c, cosAlpha }: Shape): Route {
  const eta = (1 - (b * cosAlpha) / c) / (2 - 2 * cosAlpha ** 2);
  const nu = h - (eta * c * cosAlpha) / b;
  return route('MCL', 'Γ Y H C E M1 A X H1 | M D Z | Y D', {
    A: [h, h, 0], C: [0, h, h], D: [h, 0, h], E: [h, h, h], H: [0, eta, 1 - nu], H1: [0, 1 - eta, nu],
    M: [h, eta, 1 - nu], M1: [h, 1 - eta, nu], X: [0, h, 0], Y: [0, 0, h], Z: [h, 0, 0],
  });
}

// prettier-ignore
export function centredMonoclinic({ a, b, c, cosAlpha }: Shape): Route {
  const sine2 = 1 - cosAlpha ** 2;
  const aspect = (b / a) ** 2;
  // The projection of b on c in units of c, and that of c on b in units of b.
  const [bOnC, cOnB] = [(b * cosAlpha) / c, (c * cosAlpha) / b];
  const shared = { L: [h, h, h], M: [h, 0, h], N: [h, 0, 0], Z: [0, 0, h] } as const;
  if (aspect * sine2 > 1 - 1e-9) {
    const zeta = (2 - bOnC) / (4 * sine2);
    const eta = h + 2 * zeta * cOnB;
    const psi = 3 / 4 - 1 / (4 * aspect * sine2);
    const phi = psi + (3 / 4 - psi) * bOnC;
    const edge = aspect * sine2 < 1 + 1e-9;
    return route(edge ? 'MCLC2' : 'MCLC1', `Γ Y F L I | I1 Z F1 | ${edge ? 'N Γ M' : 'Y X1 | X Γ N | M Γ'}`, {
      ...shared, F: [1 - zeta, 1 - zeta, 1 - eta], F1: [zeta, zeta, eta], I: [phi, 1 - phi, h],
      I1: [1 - phi, phi - 1, h], X: [1 - psi, psi - 1, 0], X1: [psi, 1 - psi, 0], Y: [h, h, 0],
    });
  }
  const zeta = (aspect + (1 - bOnC) / sine2) / 4;
  const eta = h + 2 * zeta * cOnB;
  const corners = (mu: number, delta: number): Route['points'] => ({
    ...shared, H: [zeta, zeta, eta], H1: [1 - zeta, -zeta, 1 - eta], X: [h, -h, 0], Y: [mu, mu, delta],
    Y1: [1 - mu, -mu, -delta],
  });
  const excess = bOnC + aspect * sine2 - 1;
  if (excess < 1e-9) {
    const [mu, delta] = [(1 + aspect) / 4, (aspect * cOnB) / 2];
    const [phi, psi] = [1 + zeta - 2 * mu, eta - 2 * delta];
    const edge = excess > -1e-9;
    return route(edge ? 'MCLC4' : 'MCLC3', `Γ Y F H Z I ${edge ? '' : 'F1 '}| H1 Y1 X Γ N | M Γ`, {
      ...corners(mu, delta), F: [1 - phi, 1 - phi, 1 - psi], F1: [phi, phi - 1, psi], I: [h, -h, h],
    });
  }
  const mu = eta / 2 + aspect / 4 - (aspect * cOnB) / 2;
  const nu = 2 * mu - zeta;
  const omega = (4 * nu - 1 - aspect * sine2) / (2 * bOnC);
  const rho = 1 - zeta / aspect;
  return route('MCLC5', 'Γ Y F L I | I1 Z H F1 | H1 Y1 X Γ N | M Γ', {
    ...corners(mu, zeta * cOnB + omega / 2 - 1 / 4), F: [nu, nu, omega], F1: [1 - nu, 1 - nu, 1 - omega],
    I: [rho, 1 - rho, h], I1: [1 - rho, rho - 1, h],
  });
}

/**
 * Lines from Γ to the centres of the seven pairs of faces, which suits any lattice. They refer to a
 * reduced reciprocal basis whose angles are all obtuse or all acute, with b1·b2 the smallest product.
 */
// prettier-ignore
export function triclinic(lattice: Mat3): { route: Route; reciprocal: Mat3 } {
  const short = reducedCell(reciprocalLattice(lattice));
  const [[u, v, third]] = [0, 1, 2]
    .map((i) => [short[i], short[(i + 1) % 3], short[(i + 2) % 3]])
    .sort(([a, b], [c, d]) => Math.abs(dot(a, b)) - Math.abs(dot(c, d)));
  const acute = dot(u, v) * dot(v, third) * dot(third, u) > 0;
  const [first, second] = [u, v].map((b) => scaled(b, dot(b, third) > 0 === acute ? 1 : -1));
  const points: Route['points'] = acute
    ? { L: [h, -h, 0], M: [0, 0, h], N: [-h, -h, h], R: [0, -h, h], X: [0, -h, 0], Y: [h, 0, 0], Z: [-h, 0, h] }
    : { L: [h, h, 0], M: [0, h, h], N: [h, 0, h], R: [h, h, h], X: [h, 0, 0], Y: [0, h, 0], Z: [0, 0, h] };
  return {
    route: route(acute ? 'TRI1b' : 'TRI1a', 'X Γ Y | L Γ Z | N Γ M | R Γ', points),
    reciprocal: [first, second, third],
  };
}
