import { InputError, type Vec3 } from '@hall/core';
import {
  findIdealSymmetry,
  type StructureOptions,
  type SymmetryOptions,
  symmetryDocument,
} from '@hall/symmetry';
import { readStructure } from '@hall/symmetry/node';
import { checkOutputs, deliver, type OutputFlags } from '../output/deliver.js';
import { csv } from '../output/text.js';
import { symmetryTable } from './table.js';

interface Flags extends StructureOptions, SymmetryOptions, OutputFlags {
  readonly mesh?: (number | Vec3)[];
  readonly shift?: Vec3;
  readonly operations?: boolean;
}

export async function runSymmetry(path: string, flags: Flags): Promise<void> {
  const { mesh = [], shift = [0, 0, 0] } = flags;
  checkOutputs(flags);
  if (flags.shift && mesh.length === 0)
    throw new InputError('--shift is given without a mesh', 'Add --mesh.');
  if (flags.csv && mesh.length !== 1)
    throw new InputError('--csv lists the points of one mesh', 'Give --mesh once.');
  const { structure, symmetry } = await findIdealSymmetry(await readStructure(path, flags), flags);
  const document = symmetryDocument(structure, symmetry, mesh, shift);
  const pointRows = () => {
    const [{ kPoints, weights }] = document.irreducibleMeshes;
    return [['k1', 'k2', 'k3', 'weight'], ...kPoints.map((k, i) => [...k, weights[i]])];
  };
  await deliver(
    { document, table: () => symmetryTable(document, flags.operations), csv: () => csv(pointRows()) },
    flags,
  );
}
