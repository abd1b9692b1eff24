import { cross, dot, mat3, type Structure, toCartesian, transpose, vec3, type Vec3 } from '@hall/core';
import { mean, scaled } from '@hall/core/math';
import type { BasisVector, MultipoleBasis } from '@hall/multipole';
import { applyOperation, cartesianRotation, findSymmetry, type SpaceOperation } from '@hall/symmetry';
import { readStructure } from '@hall/symmetry/node';
import { SiteFinder } from '@hall/symmetry/structures';
import * as moyo from '@spglib/moyo-wasm';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { fixture } from '../../symmetry/test/support.js';
import { latticeFor } from '../../symmetry/test/tabulated.js';

export const own = (name: string) => readStructure(fixture(`${name}.POSCAR`));
export const bare = ({ lattice, atoms }: Structure): Structure => ({ lattice, atoms });

/** A file of the reference data, with its entry. Our own are among the fixtures. */
export async function reference(name: string, context) {
  const isOwn = name.startsWith('own/');
  if (!isOwn) needReferenceData(context);
  const entries = JSON.parse(
    readFileSync(
      isOwn ? join(import.meta.dirname, 'fixtures/expected.json') : referencePath('magnetic/expected.json'),
      'utf8',
    ),
  );
  const structure = await readStructure(isOwn ? fixture(name.slice(4)) : referencePath('magnetic', name));
  return { structure, expected: entries[name] };
}

/** A crystal of one space group: Fe on a random site, often a special one, and O and S on general ones. */
export async function randomCrystal(
  number: number,
  random: () => number,
  general = false,
): Promise<Structure> {
  await findSymmetry({
    lattice: mat3((i, j) => 3 * +(i === j)),
    atoms: [{ species: 'H', position: [0, 0, 0] }],
  });
  const operations: SpaceOperation[] = moyo
    .operations_from_number(number, { type: 'Standard' }, true)
    .map(({ rotation, translation }) => ({
      rotation: mat3((i, j) => rotation[3 * j + i]),
      translation,
      timeReversal: false,
    }));
  for (;;) {
    const lattice = latticeFor(operations, random);
    // The mean of a point's images under one operation lies on its axis or plane, if it has one.
    const pinning = operations[Math.floor(((random() + 1) / 2) * operations.length)];
    const images = [vec3(random)];
    while (images.length < 12) images.push(applyOperation(pinning, images.at(-1)!));
    const finder = new SiteFinder(lattice, 0.4);
    const starts = { Fe: general ? images[0] : mean(images), O: vec3(random), S: vec3(random) };
    let overlaps = false;
    const atoms = Object.entries(starts).flatMap(([species, start]) =>
      operations.flatMap((operation) => {
        const position = applyOperation(operation, start);
        const match = finder.find(position);
        overlaps ||= match !== undefined && match.distance > 1e-6;
        return match ? [] : (finder.add(position), [{ species, position }]);
      }),
    );
    if (!overlaps) return { lattice, atoms };
  }
}

export const vectorsOf = (blocks: MultipoleBasis['orbits'][number]['blocks']) =>
  blocks.flatMap(({ vectors }) => vectors);

type Pattern = Pick<BasisVector, 'real' | 'imaginary'>;

/** a† b */
export function overlapOf(a: Pattern, b: Pattern): [number, number] {
  const sum = (u?: Vec3[], v?: Vec3[]) => (u && v ? u.reduce((total, x, i) => total + dot(x, v[i]), 0) : 0);
  return [
    sum(a.real, b.real) + sum(a.imaginary, b.imaginary),
    sum(a.real, b.imaginary) - sum(a.imaginary, b.real),
  ];
}

/** How an operation of a cell acts on patterns that lie on some of its atoms. */
export function actionOn({ lattice, atoms }: Structure, indices: number[], operation: SpaceOperation) {
  const finder = new SiteFinder(
    lattice,
    0.05,
    indices.map((index) => atoms[index].position),
  );
  const targets = indices.map(
    (index) => finder.find(applyOperation(operation, atoms[index].position))!.index,
  );
  const rotation = cartesianRotation(operation, lattice);
  const sign = Math.sign(dot(rotation[0], cross(rotation[1], rotation[2])));
  const moved = (moments: Vec3[]) => {
    const image: Vec3[] = [];
    moments.forEach(
      (moment, at) => (image[targets[at]] = scaled(toCartesian(moment, transpose(rotation)), sign)),
    );
    return image;
  };
  return {
    trace:
      sign *
      (rotation[0][0] + rotation[1][1] + rotation[2][2]) *
      targets.filter((target, at) => target === at).length,
    apply: ({ real, imaginary }: Pattern): Pattern => ({
      real: moved(real),
      imaginary: imaginary && moved(imaginary),
    }),
  };
}

/** The largest |cos| between the moments of a structure and a domain of other moments on its atoms. */
export async function likeness(structure: Structure, moments: Vec3[]): Promise<number> {
  const { operations } = (await findSymmetry(bare(structure))).parentSpaceGroup;
  const all = structure.atoms.map((_, index) => index);
  const [given, other] = [{ real: [...structure.moments!] }, { real: moments }];
  const sizes = Math.sqrt(overlapOf(given, given)[0] * overlapOf(other, other)[0]);
  return Math.max(
    ...operations.map(
      (operation) => Math.abs(overlapOf(given, actionOn(structure, all, operation).apply(other))[0]) / sizes,
    ),
  );
}
