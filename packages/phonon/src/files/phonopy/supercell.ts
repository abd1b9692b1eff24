// phonopy lists the atoms of the supercell; a model counts atoms of the primitive cell and cells.
import { determinant, InputError, inverse, mat3, type Mat3, toCartesian, type Vec3, vec3 } from '@hall/core';
import { isWhole, minus, Tiling } from '@hall/core/math';
import type { SpaceOperation } from '@hall/symmetry';
import { diagonal, product } from '../blocks.js';
import { type Cell, nearestSite, type Site } from '../sites.js';
import type { Blocks } from '../sum-rules.js';
import type { Row } from './force-files.js';
import type { PhonopyYaml } from './yaml.js';

/** In Å: what four digits of a position in a long supercell can do. */
const ROUNDING = 0.01;

export class Supercell {
  readonly primitive: Cell;
  readonly cell: Cell;
  /** Its lattice vectors in those of the primitive cell. */
  readonly matrix: Mat3;
  /** For each of its atoms, the atom of the primitive cell that it repeats, and in which cell. */
  readonly sites: readonly { readonly atom: number; readonly cell: Vec3 }[];
  /** For each atom of the primitive cell, the first that repeats it. */
  readonly firsts: readonly number[];
  readonly tiling: Tiling;
  /** [atom of the primitive cell][copy]. */
  private readonly indices: number[][];

  constructor({ primitive, supercell, tolerance, file }: PhonopyYaml) {
    const misfit = (problem: string) =>
      new InputError(
        `the supercell does not repeat the primitive cell: ${problem}`,
        'Let phonopy write the file again.',
        { file },
      );
    const ratio = product(supercell.lattice, inverse(primitive.lattice));
    if (!ratio.every((row) => isWhole(row, 1e-3))) throw misfit('their lattices differ');
    this.cell = supercell;
    this.matrix = mat3((i, j) => Math.round(ratio[i][j]) + 0);
    const cells = Math.abs(determinant(this.matrix));
    if (cells < 1 || cells > supercell.atoms.length)
      throw misfit(`it has ${cells} times the volume, and ${supercell.atoms.length} atoms`);
    this.tiling = new Tiling(this.matrix);

    const reach = Math.max(10 * tolerance, ROUNDING);
    const atoms: Site[] = [...primitive.atoms];
    this.primitive = { lattice: primitive.lattice, atoms };
    this.sites = supercell.atoms.map((site, index) => {
      const position = toCartesian(site.position, this.matrix);
      if (primitive.atoms.length === 0 && nearestSite(this.primitive, position).distance > reach) {
        atoms.push({ ...site, position });
      }
      const { atom, cell, distance } = nearestSite(this.primitive, position);
      if (distance > reach || atoms[atom].species !== site.species)
        throw misfit(`atom ${index + 1} is out of place`);
      return { atom, cell };
    });
    this.indices = atoms.map(() => this.tiling.copies.map(() => -1));
    this.sites.forEach(
      ({ atom, cell }, index) => (this.indices[atom][this.tiling.locate(cell).copy] = index),
    );
    const needed = this.indices.flat();
    if (needed.length !== this.sites.length || needed.includes(-1)) {
      throw misfit(`its ${this.sites.length} atoms do not fill the ${needed.length} sites`);
    }
    this.firsts = this.indices.map((copies) => Math.min(...copies));
  }

  /** The atom at a position in reduced coordinates of the supercell. */
  atomAt(position: Vec3): number {
    const { atom, cell } = nearestSite(this.primitive, toCartesian(position, this.matrix));
    return this.indices[atom][this.tiling.locate(cell).copy];
  }

  /** The atoms of the primitive cell that two atoms repeat, and the copy that lies between them. */
  pairOf(first: number, second: number): [a: number, b: number, copy: number] {
    const [from, to] = [this.sites[first], this.sites[second]];
    return [from.atom, to.atom, this.tiling.locate(minus(to.cell, from.cell)).copy];
  }

  /** From one row for each atom of the primitive cell, in its order. */
  blocksOf(rows: readonly Row[]): Blocks {
    return rows.map((row) => {
      const ordered = this.indices.map((): Mat3[] => []);
      this.sites.forEach(({ atom, cell }, index) => {
        ordered[atom][this.tiling.locate(minus(cell, this.sites[row.atom].cell)).copy] = row.blocks[index];
      });
      return ordered;
    });
  }
}

export const isTranslation = ({ rotation }: SpaceOperation): boolean =>
  rotation.join() === diagonal(1).join();

/** The same supercell, as a repetition of the smallest cell that the translations among its operations leave. */
export function withSmallestCell(yaml: PhonopyYaml, operations: readonly SpaceOperation[]): Supercell {
  const translations = operations.filter(isTranslation);
  // In a group of n translations, each is a multiple of 1/n of the lattice vectors.
  const n = translations.length;
  const steps = translations.map(({ translation }) =>
    translation.map((x) => ((Math.round(n * x) % n) + n) % n),
  );
  // Hermite's triangular basis: along each axis, the shortest step that has no part along the later ones.
  const rows = [0, 1, 2].map((axis) =>
    steps
      .filter((step) => step[axis] > 0 && !step.slice(axis + 1).some(Boolean))
      .reduce(
        (least, step) => (step[axis] < least[axis] ? step : least),
        [...vec3((i) => n * +(i === axis))],
      ),
  );
  const lattice = product(
    mat3((i, j) => rows[i][j] / n),
    yaml.supercell.lattice,
  );
  return new Supercell({ ...yaml, primitive: { lattice, atoms: [] } });
}
