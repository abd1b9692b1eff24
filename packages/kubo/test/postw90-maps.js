// A plane and a path, for hall and for postw90.

/** A plane and a line that follow no axis of the Fourier sum, and miss the points of high symmetry. */
// prettier-ignore
export const PLANE = { origin: [0.01, 0.02, 0.03], vectors: [[1, 0, -1], [0, 1, 1]] };
// prettier-ignore
const LINE = [[0.03, 0.11, 0.21], [0.5, -0.4, -0.3]];

/** Lines for the .win file. postw90 adds the far edges, so it takes (steps + 1)² or steps + 1 points. */
export const SETTINGS = {
  kslice: (steps) => [
    ...['kslice = true', 'kslice_task = curv', `kslice_2dkmesh = ${steps} ${steps}`],
    `kslice_corner = ${PLANE.origin.join(' ')}`,
    ...PLANE.vectors.map((vector, i) => `kslice_b${i + 1} = ${vector.join(' ')}`),
  ],
  kpath: (steps) => [
    ...['kpath = true', 'kpath_task = curv', `kpath_num_points = ${steps}`],
    ...['begin kpoint_path', `A ${LINE[0].join(' ')} B ${LINE[1].join(' ')}`, 'end kpoint_path'],
  ],
};

export const linePoints = (steps) =>
  Array.from({ length: steps + 1 }, (_, i) =>
    LINE[0].map((from, axis) => from + ((LINE[1][axis] - from) * i) / steps),
  );
