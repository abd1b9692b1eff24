// The basis of every magnetic orbit at one k.
import { weightIn } from '../complex-vectors.js';
import { idealPosition, orbitsOf, type Crystal } from '../crystal/crystal.js';
import { bestOf, type Density } from '../crystal/density.js';
import type { LittleGroup } from '../crystal/little-group.js';
import { alongAxes, labelledBlocks } from './labelled.js';
import { Orbit, type IrrepBlock, type Multiplet } from './orbit.js';
import { rephasing } from './phases.js';
import { unlabelledBlocks } from './unlabelled.js';
import { OTHER_XI, VirtualCluster, XI } from './virtual-cluster.js';

export interface CheckedBlock extends IrrepBlock {
  /** Its multiplets at the other ξ. */
  readonly others: readonly Multiplet[];
  readonly dependsOnXi: boolean;
}

export interface OrbitBasis {
  readonly element: string;
  /** The element, with a number if several orbits have it. */
  readonly label: string;
  readonly sites: readonly number[];
  blocks(toroidal: boolean): CheckedBlock[];
  /** In a one-dimensional irrep, the patterns whose reference atom has its moment along one axis. */
  alongAxes(irrep: string): { axis: string; multiplet: Multiplet }[];
}

export const blockName = ({ type, rank, irrep }: Pick<IrrepBlock, 'type' | 'rank' | 'irrep'>): string =>
  `${type}${rank}${irrep ? ` ${irrep}` : ''}`;

/** As `M3 T1g`, or `T2 Ag(2)` for the second of several. */
export const multipletName = (block: IrrepBlock, copy: number): string =>
  blockName(block) + (block.multiplets.length > 1 ? `(${copy + 1})` : '');

export const partnerName = ({ partners }: IrrepBlock, multiplet: Multiplet, index: number): string =>
  partners?.[index] ?? (multiplet.length > 1 ? `e${index + 1}` : '');

/** How often each irrep occurs, in the order of the group's irreps. */
export function multiplicities(
  { irreps }: LittleGroup,
  blocks: readonly IrrepBlock[],
): Record<string, number> | null {
  const count = (label: string) =>
    blocks.reduce((sum, { irrep, multiplets }) => sum + (irrep === label ? multiplets.length : 0), 0);
  return irreps
    ? Object.fromEntries(
        irreps.map(({ label }) => [label, count(label)] as const).filter(([, times]) => times > 0),
      )
    : null;
}

export function orbitBases(crystal: Crystal, group: LittleGroup, density: Density): OrbitBasis[] {
  const clusters = [XI, OTHER_XI].map((xi) => new VirtualCluster(group, xi));
  const orbits = orbitsOf(crystal.magnetic, group.operations);
  const elements = orbits.map(([site]) => crystal.sites[site].species);
  const generate = group.irreps ? labelledBlocks : unlabelledBlocks;
  return orbits.map((sites, index) => {
    const element = elements[index];
    const reference = sites.length > 1 ? bestOf(sites, (site) => density.beside(site, group.axes)) : sites[0];
    const orbit = new Orbit(group, sites, reference, group.origin ?? idealPosition(crystal, reference));
    const rephased = rephasing(crystal, orbit);
    const count = (list: readonly string[]) => list.filter((other) => other === element).length;
    return {
      element,
      label: element + (count(elements) > 1 ? count(elements.slice(0, index + 1)) : ''),
      sites,
      alongAxes: (irrep) =>
        alongAxes(orbit, irrep).map(({ axis, multiplet }) => ({ axis, multiplet: rephased(multiplet) })),
      blocks(toroidal) {
        const [own, alternative] = clusters.map((cluster) => generate(orbit, cluster, toroidal));
        return own.map((block) => {
          const others = alternative.find((each) => blockName(each) === blockName(block))?.multiplets ?? [];
          return {
            ...block,
            multiplets: block.multiplets.map(rephased),
            others,
            dependsOnXi: block.multiplets
              .flat()
              .some((pattern) => weightIn(others.flat(), pattern) < 1 - 1e-9),
          };
        });
      },
    };
  });
}
