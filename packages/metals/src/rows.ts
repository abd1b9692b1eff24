// Tables I and II of Go, Lee, Oppeneer, Blügel and Mokrousov (arXiv:2309.13996).

export interface PublishedValues {
  readonly source: string;
  /** In K and eV. */
  readonly temperature: number;
  readonly broadening: number;
  /** σ^y_zx at the Fermi level, in (ħ/e) S/cm. */
  readonly spin: number;
  readonly orbital: number;
}

export interface Metal {
  /** The element, followed by -N, -F or -AF where [Go] has it both without and with magnetic order. */
  readonly name: string;
  /** As in the table, such as "bcc Fe (F)". */
  readonly label: string;
  readonly element: string;
  readonly lattice: 'bcc' | 'fcc' | 'hcp';
  /** Moments lie along z. In an antiferromagnet they alternate between the (001) layers. */
  readonly order: 'nonmagnetic' | 'ferromagnetic' | 'antiferromagnetic';
  /** In bohr: the edges of the conventional cell, and the radius of the spheres in which L is taken. */
  readonly a: number;
  readonly c: number;
  readonly radius: number;
  readonly paper: PublishedValues;
}

export interface ReadyMetal extends Metal {
  /** Where its `.hall` file lies. */
  readonly file: string;
}

const PAPER = { source: 'Go et al., arXiv:2309.13996, Table II', temperature: 300, broadening: 0.025 };

type Row = [
  name: string,
  lattice: Metal['lattice'],
  a: number,
  c: number,
  radius: number,
  spin: number,
  orbital: number,
];

// Table I has two misprints. Mn's a reads "6.6.3". Co's radius reads 2.65, which exceeds half its bond; it gets
// 97.5% of that half, as most of the others have.
const ROWS: Row[] = [
  ['Ti', 'hcp', 5.54, 8.8, 2.65, -17, 4304],
  ['V', 'bcc', 5.73, 5.73, 2.42, -43, 4492],
  ['Cr-N', 'bcc', 5.5, 5.5, 2.32, -162, 5829],
  ['Cr-AF', 'bcc', 5.5, 5.5, 2.32, -68, 4799],
  ['Mn-N', 'fcc', 6.63, 6.63, 2.29, -188, 6087],
  ['Mn-AF', 'fcc', 6.63, 6.63, 2.29, -37, 5066],
  ['Fe-N', 'bcc', 5.42, 5.42, 2.29, 456, 6305],
  ['Fe-F', 'bcc', 5.42, 5.42, 2.29, 587, 2345],
  ['Co-N', 'hcp', 4.74, 7.69, 2.3, 803, 5762],
  ['Co-F', 'hcp', 4.74, 7.69, 2.3, -87, 2155],
  ['Ni-N', 'fcc', 6.65, 6.65, 2.3, 1548, -1438],
  ['Ni-F', 'fcc', 6.65, 6.65, 2.3, 2013, 886],
  ['Cu', 'fcc', 6.83, 6.83, 2.29, 83, -778],
  ['Zr', 'hcp', 6.1, 9.73, 2.8, -30, 4460],
  ['Nb', 'bcc', 6.28, 6.28, 2.65, -74, 4018],
  ['Mo', 'bcc', 5.95, 5.95, 2.52, -254, 3825],
  ['Tc', 'hcp', 5.18, 8.3, 2.49, -72, 3731],
  ['Ru', 'hcp', 5.15, 8.13, 2.46, 135, 5545],
  ['Rh', 'fcc', 7.18, 7.18, 2.47, 987, 4982],
  ['Pd', 'fcc', 7.35, 7.35, 2.53, 1111, -1870],
  ['Ag', 'fcc', 7.73, 7.73, 2.66, 55, -856],
  ['Hf', 'hcp', 6.05, 9.54, 2.8, 50, 4310],
  ['Ta', 'bcc', 6.24, 6.24, 2.63, -160, 3801],
  ['W', 'bcc', 5.96, 5.96, 2.52, -788, 4664],
  ['Re', 'hcp', 5.22, 8.43, 2.52, -456, 4316],
  ['Os', 'hcp', 5.16, 8.43, 2.52, -40, 4814],
  ['Ir', 'fcc', 7.26, 7.26, 2.5, 321, 4434],
  ['Pt', 'fcc', 7.42, 7.42, 2.56, 2212, 144],
  ['Au', 'fcc', 7.71, 7.71, 2.65, 359, -1020],
];

const ORDERS: Record<string, Metal['order']> = {
  N: 'nonmagnetic',
  F: 'ferromagnetic',
  AF: 'antiferromagnetic',
};

/** The rows of Table II, in its order. */
export const METALS: readonly Metal[] = ROWS.map(([name, lattice, a, c, radius, spin, orbital]) => {
  const [element, phase] = name.split('-');
  const label = `${lattice} ${element}${phase ? ` (${phase})` : ''}`;
  return {
    name,
    label,
    element,
    lattice,
    order: ORDERS[phase ?? 'N'],
    a,
    c,
    radius,
    paper: { ...PAPER, spin, orbital },
  };
});
