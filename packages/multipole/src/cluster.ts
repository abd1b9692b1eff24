// The multipoles X_lm = Σ_i m_i·u_lm(r_i) of the real atoms around a centre, and their density in the crystal.
import {
  determinant,
  dot,
  InputError,
  inverse,
  norm,
  type Note,
  reciprocalLattice,
  type Structure,
  toCartesian,
  transpose,
  type Vec3,
} from '@hall/core';
import { mean, minus, plus, rounded, scaled, Tiling, total } from '@hall/core/math';
import { option, parseOptions } from '@hall/core/options';
import { applyOperation, reducedCell, requireDirection } from '@hall/symmetry';
import { SiteFinder } from '@hall/symmetry/structures';
import { z } from 'zod';
import { type Crystal, CRYSTAL_OPTIONS, crystalOf, orbitsOf, type Source } from './crystal/crystal.js';
import { hasMoments } from './crystal/magnetic-atoms.js';
import { Harmonics, type MultipoleType } from './harmonics.js';
import { tidy } from './setting.js';

/** In Å. */
const NEARLY = 0.3;

export const CLUSTER_OPTIONS = CRYSTAL_OPTIONS.extend({
  centre: option
    .vector('the centre of a real cluster, in reduced coordinates', { min: -1e6, max: 1e6 })
    .nonoptional(),
  radius: option.number('the radius of that cluster (default: the nearest shell)', {
    min: 0,
    max: 30,
    unit: 'Å',
  }),
  rank: option.integer('its highest rank', { max: 100 }).default(4),
});

export type ClusterOptions = z.input<typeof CLUSTER_OPTIONS>;

/** For m from −l to l, in the structure's Cartesian frame. */
export interface ClusterComponents {
  readonly unit: string;
  readonly value: number[];
}

/** Plain data. Keys are `M1`, `T1`, `M2`, … */
export interface ClusterMultipoles {
  readonly centre: Vec3;
  readonly atoms: number;
  /** In Å, of the farthest of them. */
  readonly radius: number;
  /** (Σ_m X_lm²)^½ */
  readonly norms: Record<string, number>;
  readonly moments: Record<string, ClusterComponents>;
  /** The centres in the structure's cell that its space group makes of this one. */
  readonly clusters: number;
  /** Their sum for each volume. An atom that several clusters share is divided among them. */
  readonly densities: Record<string, ClusterComponents>;
  readonly notes: readonly Note[];
}

type Member = Source & { readonly offset: Vec3 };

/** The magnetic atoms within `reach` Å of a point, in the primitive cell's terms. */
function atomsNear({ lattice, sites, magnetic }: Crystal, point: Vec3, reach: number): Member[] {
  const short = reducedCell(lattice);
  const [as, bs, cs] = reciprocalLattice(short).map((dual) =>
    Math.ceil((reach * norm(dual)) / (2 * Math.PI) + 0.5),
  );
  const [toShort, toCell] = [inverse(short), inverse(lattice)];
  return magnetic.flatMap((site) => {
    const home = toCartesian(minus(sites[site].position, point), lattice);
    const nearest = rounded(toCartesian(home, toShort));
    const members = [];
    for (let a = -as; a <= as; a++) {
      for (let b = -bs; b <= bs; b++) {
        for (let c = -cs; c <= cs; c++) {
          const shift = toCartesian(minus([a, b, c], nearest), short);
          if (norm(plus(home, shift)) <= reach)
            members.push({ site, cell: rounded(toCartesian(shift, toCell)), offset: plus(home, shift) });
        }
      }
    }
    return members;
  });
}

/** The images of a point in one primitive cell, each with an operation that leads there. */
function distinctImages(
  { lattice, operations }: Crystal,
  point: Vec3,
  tolerance: number,
): Crystal['operations'] {
  const finder = new SiteFinder(lattice, tolerance);
  return operations.filter(
    (operation) =>
      !finder.find(applyOperation(operation, point)) && finder.add(applyOperation(operation, point)) >= 0,
  );
}

/** The mean of the point's images within `tolerance` Å of it, which makes 0.333 a third. */
function onSymmetryElements({ lattice, operations }: Crystal, point: Vec3, tolerance: number): Vec3 {
  const finder = new SiteFinder(lattice, tolerance, [point]);
  return mean(
    operations.flatMap((operation) => {
      const image = applyOperation(operation, point);
      const match = finder.find(image);
      return match ? [minus(image, match.cell)] : [];
    }),
  );
}

export async function clusterMultipoles(
  structure: Structure,
  options: ClusterOptions,
): Promise<ClusterMultipoles> {
  const { centre, rank } = parseOptions(CLUSTER_OPTIONS, options);
  if (structure?.atoms && !hasMoments(structure))
    throw new InputError('the structure has no moments', 'Give them with `magmom`.');
  const crystal = await crystalOf(structure, options);
  requireDirection(structure);
  const { lattice, repeats, sources, operations, magnetic, symmetry } = crystal;
  const slack = 4 * symmetry.settings.tolerance;
  const point = onSymmetryElements(crystal, toCartesian(centre, repeats), slack);
  const images = distinctImages(crystal, point, slack);
  if (options.radius === undefined && distinctImages(crystal, point, NEARLY).length < images.length) {
    throw new InputError(
      'the centre lies close to a point of higher symmetry, so its nearest atoms may be only part of a shell',
      'Give `centre` as fractions, such as 1/3, or choose the atoms with `radius`.',
    );
  }
  const closest = () =>
    Math.min(
      ...atomsNear(crystal, point, Math.max(...reducedCell(lattice).map(norm))).map(({ offset }) =>
        norm(offset),
      ),
    );
  const members = atomsNear(crystal, point, (options.radius ?? closest()) + slack);
  if (members.length === 0)
    throw new InputError(
      `no magnetic atom lies within ${options.radius} Å of the centre`,
      `Give a \`radius\` of ${closest().toFixed(3)} or more.`,
    );

  const tiling = new Tiling(repeats);
  const keyOf = ({ site, cell }: Source) => site * tiling.copies.length + tiling.locate(cell).copy;
  const momentAt = new Map(sources.map((source, atom) => [keyOf(source), crystal.structure.moments![atom]]));
  const orbits = orbitsOf(magnetic, operations);
  /** The inverse of the number of clusters that an atom belongs to. */
  const shareOf = (site: number) => {
    const orbit = orbits.find((sites) => sites.includes(site))!;
    return orbit.length / (images.length * members.filter((member) => orbit.includes(member.site)).length);
  };
  const volume = Math.abs(determinant(crystal.structure.lattice));
  const own = members.map((member) => ({ offset: member.offset, moment: momentAt.get(keyOf(member))! }));
  const all = members.flatMap(({ site, cell, offset }) => {
    const weight = shareOf(site) / volume;
    return images.map(({ rotation, polar, images: targets }) => {
      const arrival = plus(targets[site].cell, toCartesian(cell, transpose(rotation)));
      const moments = tiling.copies.map((copy) =>
        momentAt.get(keyOf({ site: targets[site].site, cell: plus(arrival, copy) }))!,
      );
      return { offset: toCartesian(offset, transpose(polar)), moment: scaled(total(moments), weight) };
    });
  });
  const moments = multipolesOf(own, rank, 0);
  return {
    centre,
    atoms: members.length,
    radius: members.reduce((most, { offset }) => Math.max(most, norm(offset)), 0),
    norms: Object.fromEntries(
      Object.entries(moments).map(([name, { value }]) => [name, Math.hypot(...value)]),
    ),
    moments,
    clusters: images.length * tiling.copies.length,
    densities: multipolesOf(all, rank, -3),
    notes: crystal.notes,
  };
}

/** `power` is that of Å in the unit of the given moments. */
function multipolesOf(
  atoms: readonly { offset: Vec3; moment: Vec3 }[],
  highest: number,
  power: number,
): Record<string, ClusterComponents> {
  const kinds = Array.from({ length: 2 * highest }, (_, at) => {
    const rank = 1 + (at >> 1);
    return {
      type: 'MT'[at % 2] as MultipoleType,
      rank,
      length: rank - 1 + (at % 2) + power,
      sums: Array<number>(2 * rank + 1).fill(0),
    };
  });
  for (const { offset, moment } of atoms) {
    const harmonics = new Harmonics(offset);
    for (const { type, rank, sums } of kinds)
      harmonics.fields(type, rank).forEach((field, m) => (sums[m] += dot(field, moment)));
  }
  return Object.fromEntries(
    kinds.map(({ type, rank, length, sums }) => [
      `${type}${rank}`,
      { unit: `μB${length ? ' Å' : ''}${length && length !== 1 ? `^${length}` : ''}`, value: sums.map(tidy) },
    ]),
  );
}
