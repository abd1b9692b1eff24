// Two bands around a k-point, to first order in the step q: E± = Ē + b·q ± ε(q), with
// ε(q)² = ε² + 2ε u·q + q·G q, u = (v₊ − v₋)/2, b = (v₊ + v₋)/2 and G_ij = u_i u_j + Re ⟨−| v_i |+⟩⟨+| v_j |−⟩.
// Where ε(q) is least lies the tip of a cone, which holds a Berry flux of π however small its gap is. The point's
// own curvature shows nothing of that when the gap is small, but its quantum metric, which is in G, does.

/** In steps of the mesh: the points this near to a tip share its flux, with the weights (1 − q²/REACH²)². */
export const REACH = 1.5;

/** Steps are damped by this fraction of ε², so that they do not run along a nodal line. */
const DAMPING = 0.05;
const ITERATIONS = 6;

/** All vectors are in steps of the mesh, and energies in eV. */
export class Cone {
  /** To be filled: u, b, and the elements xx, yy, zz, yz, zx, xy of G. */
  readonly u = new Float64Array(3);
  readonly b = new Float64Array(3);
  readonly g = new Float64Array(6);
  /** Half the gap at the tip. */
  mass = 0;
  /** b·q at the tip. */
  shift = 0;
  /** This point's part of the tip's flux. */
  share = 0;
  /** The two largest singular values of the map from q to the bands' splitting: the slopes across the cone. */
  steep = 0;
  shallow = 0;
  /** The third: how fast the gap opens along a nodal line. */
  opening = 0;
  /** The change of Ē in one step along a nodal line. */
  tilt = 0;

  /** The Berry flux that a mesh misses, for this half gap at the tip and a half width γ of the bands. */
  unresolvedFlux(mass: number, gamma: number): number {
    const { steep, shallow } = this;
    const flux = Math.PI * Math.min(1, shallow / mass) * Math.min(1, steep / gamma);
    return flux * Math.exp((-2 * Math.PI * Math.sqrt(mass * mass + gamma * gamma)) / steep);
  }

  /** How uncertain the second order in q leaves the energy of the tip, with `count` points along an axis. */
  doubt(count: number): number {
    const { steep, b } = this;
    return (Math.PI * (steep + Math.sqrt(b[0] * b[0] + b[1] * b[1] + b[2] * b[2]))) / count;
  }

  /** Finds the tip from a point with the half gap ε, and says whether it is within reach. */
  locate(halfGap: number): boolean {
    const { u, b, g } = this;
    const damping = DAMPING * halfGap * halfGap;
    // prettier-ignore
    const xx = g[0] + damping, yy = g[1] + damping, zz = g[2] + damping, yz = g[3], zx = g[4], xy = g[5];
    // prettier-ignore
    const cxx = yy * zz - yz * yz, cyy = zz * xx - zx * zx, czz = xx * yy - xy * xy,
      cyz = zx * xy - xx * yz, czx = xy * yz - yy * zx, cxy = yz * zx - zz * xy;
    const inverse = 1 / (xx * cxx + xy * cxy + zx * czx);
    // prettier-ignore
    let x = 0, y = 0, z = 0, distance = 0;
    // (G + λ) q′ = λ q − ε u
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      const rx = (damping * x - halfGap * u[0]) * inverse;
      const ry = (damping * y - halfGap * u[1]) * inverse;
      const rz = (damping * z - halfGap * u[2]) * inverse;
      x = cxx * rx + cxy * ry + czx * rz;
      y = cxy * rx + cyy * ry + cyz * rz;
      z = czx * rx + cyz * ry + czz * rz;
      distance = (x * x + y * y + z * z) / (REACH * REACH);
      if (!(distance < 1)) return false;
    }
    const quadratic = g[0] * x * x + g[1] * y * y + g[2] * z * z + 2 * (yz * y * z + zx * z * x + xy * x * y);
    const linear = 2 * halfGap * (u[0] * x + u[1] * y + u[2] * z);
    this.mass = Math.sqrt(Math.max(halfGap * halfGap + linear + quadratic, 0));
    this.shift = b[0] * x + b[1] * y + b[2] * z;
    this.share = ((1 - distance) * (1 - distance) * 3) / (Math.PI * REACH * REACH);

    const trace = g[0] + g[1] + g[2];
    const minors = Math.max(g[0] * g[1] + g[1] * g[2] + g[2] * g[0] - yz * yz - zx * zx - xy * xy, 0);
    const largest = (trace + Math.sqrt(Math.max(trace * trace - 4 * minors, 0))) / 2;
    this.steep = Math.sqrt(largest);
    this.shallow = Math.sqrt(minors / largest);
    const determinant =
      g[0] * (g[1] * g[2] - yz * yz) - xy * (xy * g[2] - yz * zx) + zx * (xy * yz - g[1] * zx);
    this.opening = Math.sqrt(Math.max(determinant / minors, 0));
    // λ (G + λ)⁻¹ projects on the directions in which the gap stays.
    const along =
      cxx * b[0] * b[0] +
      cyy * b[1] * b[1] +
      czz * b[2] * b[2] +
      2 * (cyz * b[1] * b[2] + czx * b[2] * b[0] + cxy * b[0] * b[1]);
    this.tilt = Math.sqrt(Math.max(damping * inverse * along, 0));
    return this.shallow > 0;
  }
}
