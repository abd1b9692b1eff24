/** The symbols in the order of atomic number, from 1. */
const ELEMENTS = `H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se
  Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu
  Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs
  Mt Ds Rg Cn Nh Fl Mc Lv Ts Og`.split(/\s+/);

const BY_LOWER_CASE = new Map(ELEMENTS.map((symbol) => [symbol.toLowerCase(), symbol]));

/** The element in a label such as `Fe1`, `Cr3+`, `MN_2` or `Fe_pv`. Undefined if its letters name none. */
export function elementOf(label: string): string | undefined {
  return BY_LOWER_CASE.get(/^[a-z]*/.exec(label.toLowerCase())![0]);
}
