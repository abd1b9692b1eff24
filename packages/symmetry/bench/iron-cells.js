// Supercells of bcc iron, perfect and not, with the BNS numbers that their symmetry gives them.
const A = 2.87;
const UP = [0, 0, 2];
const DOWN = [0, 0, -2];

function iron(repeats) {
  const [nx, ny, nz] = repeats;
  const atoms = Array.from({ length: 2 * nx * ny * nz }, (_, atom) => {
    const cell = atom >> 1;
    const corner = [cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / (nx * ny))];
    return { species: 'Fe', position: corner.map((x, axis) => (x + (atom % 2) / 2) / repeats[axis]) };
  });
  const lattice = repeats.map((n, i) => repeats.map((_, j) => (i === j ? n * A : 0)));
  return { lattice, atoms, moments: atoms.map(() => UP) };
}

const antiferromagnet = (cell) => ({ ...cell, moments: cell.atoms.map((_, i) => (i % 2 ? DOWN : UP)) });

const rounded = (cell, decimals) => ({
  ...cell,
  atoms: cell.atoms.map((atom) => ({ ...atom, position: atom.position.map((x) => +x.toFixed(decimals)) })),
});

/** The defect lies late in the list, where a search that goes through the atoms meets it last. */
function withDefect({ lattice, atoms, moments }, change) {
  const at = atoms.length - 3;
  const changed = change({ atom: atoms[at], moment: moments[at], height: lattice[2][2] });
  const replaced = (list, key) => list.toSpliced(at, 1, ...(changed ? [changed[key] ?? list[at]] : []));
  return { lattice, atoms: replaced(atoms, 'atom'), moments: replaced(moments, 'moment') };
}

const liftedBy = (length) => (cell) =>
  withDefect(cell, ({ atom, height }) => ({
    atom: { ...atom, position: atom.position.with(2, atom.position[2] + length / height) },
  }));

/** I4/mm'm' and P_I4/mnc; a defect leaves P4/mm'm' about its site, or P4m'm' if it is polar. */
const KINDS = [
  ['ferromagnet', '139.537', (cell) => cell],
  ['antiferromagnet', '128.410', antiferromagnet],
  ['four decimals', '139.537', (cell) => rounded(cell, 4)],
  ['antiferromagnet, three decimals', '128.410', (cell) => rounded(antiferromagnet(cell), 3)],
  ['vacancy', '123.345', (cell) => withDefect(cell, () => undefined)],
  ['impurity', '123.345', (cell) => withDefect(cell, ({ atom }) => ({ atom: { ...atom, species: 'Co' } }))],
  ['reversed moment', '123.345', (cell) => withDefect(cell, () => ({ moment: DOWN }))],
  ['atom moved by 0.1 Å', '99.167', liftedBy(0.1)],
  ['atom moved by 0.007 Å', '99.167', liftedBy(0.007)],
];

export const IRON_CELLS = KINDS.map(([name, bns, change]) => ({
  name,
  bns,
  make: (repeats) => change(iron(repeats)),
}));
