/** The symbols in the order of atomic number, from 1. */
const ELEMENTS = `H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se
  Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu
  Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs
  Mt Ds Rg Cn Nh Fl Mc Lv Ts Og`.split(/\s+/);

const BY_LOWER_CASE = new Map(ELEMENTS.map((symbol) => [symbol.toLowerCase(), symbol]));

/** A symbol and the mark of a sublattice or a spin. One letter after a symbol of one letter could be a typing error. */
const MARKED = /^(?:([a-z]{2})[abud]|([a-z]{1,2})(?:up|dn|dw|down))$/;

/** The element in a label such as `Fe1`, `Cr3+`, `MN_2`, `Fe_pv`, `FeA` or `Feup`. Undefined if its letters name none. */
export function elementOf(label: string): string | undefined {
  const [letters] = /^[a-z]*/.exec(label.toLowerCase())!;
  const [, short, long] = MARKED.exec(letters) ?? [];
  return BY_LOWER_CASE.get(short ?? long ?? letters);
}

/** 0 for a label that names no element. */
export const atomicNumber = (label: string): number => ELEMENTS.indexOf(elementOf(label) ?? '') + 1;

/** Standard atomic weights in u, as phonopy has them; a long-lived isotope for Tc, Pm, Ac and Np. */
const WEIGHTS = `H 1.00794 He 4.002602 Li 6.941 Be 9.012182 B 10.811 C 12.0107 N 14.0067 O 15.9994 F 18.9984032
  Ne 20.1797 Na 22.98976928 Mg 24.305 Al 26.9815386 Si 28.0855 P 30.973762 S 32.065 Cl 35.453 Ar 39.948
  K 39.0983 Ca 40.078 Sc 44.955912 Ti 47.867 V 50.9415 Cr 51.9961 Mn 54.938045 Fe 55.845 Co 58.933195
  Ni 58.6934 Cu 63.546 Zn 65.38 Ga 69.723 Ge 72.64 As 74.9216 Se 78.96 Br 79.904 Kr 83.798 Rb 85.4678
  Sr 87.62 Y 88.90585 Zr 91.224 Nb 92.90638 Mo 95.96 Tc 98 Ru 101.07 Rh 102.9055 Pd 106.42 Ag 107.8682
  Cd 112.411 In 114.818 Sn 118.71 Sb 121.76 Te 127.6 I 126.90447 Xe 131.293 Cs 132.9054519 Ba 137.327
  La 138.90547 Ce 140.116 Pr 140.90765 Nd 144.242 Pm 145 Sm 150.36 Eu 151.964 Gd 157.25 Tb 158.92535
  Dy 162.5 Ho 164.93032 Er 167.259 Tm 168.93421 Yb 173.054 Lu 174.9668 Hf 178.49 Ta 180.94788 W 183.84
  Re 186.207 Os 190.23 Ir 192.217 Pt 195.084 Au 196.966569 Hg 200.59 Tl 204.3833 Pb 207.2 Bi 208.9804
  Ac 227 Th 232.03806 Pa 231.03588 U 238.02891 Np 237`;

const STANDARD = new Map([...WEIGHTS.matchAll(/(\w+) ([\d.]+)/g)].map(([, name, u]) => [name, Number(u)]));

export const standardWeight = (species: string): number | undefined => STANDARD.get(elementOf(species) ?? '');

/** The element whose standard weight is within 0.01 u of `mass`, if there is one. */
export const elementOfMass = (mass: number): string | undefined =>
  [...STANDARD].find(([, weight]) => Math.abs(weight - mass) < 0.01)?.[0];
