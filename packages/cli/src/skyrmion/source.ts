// From the flags or the job file to an exchange model.
import { InputError } from '@hall/core';
import { unpackedName } from '@hall/core/formats';
import {
  collinearExchangeModel,
  doubleExchangeModel,
  type ExchangeModel,
  ferromagnetExchangeModel,
  type LatticeName,
} from '@hall/skyrmion';
import { bundledExchangeModel, readExchangeModel } from '@hall/skyrmion/node';
import { readModel } from '@hall/wannier/node';
import type { ZoneRunner } from '@hall/zone';
import { resolve } from 'node:path';
import { type Job, readJob } from './job.js';
import { multiQ, USUAL } from './lattice-defaults.js';

export interface SourceFlags {
  readonly lattice?: LatticeName;
  readonly coupling?: number;
  readonly example?: 'Mn';
  readonly exchange?: string;
  readonly size?: number;
  readonly m0?: number;
}

/** Without a job file the texture is a multi-Q lattice. With one, only its size and m0 may be changed. */
export async function jobOf(path: string | undefined, flags: SourceFlags): Promise<Job> {
  const { lattice, coupling, example, exchange, size, m0 } = flags;
  const sources = [path, example, exchange, lattice ?? coupling].filter((given) => given !== undefined);
  if (sources.length > 1) {
    throw new InputError(
      'more than one source of the electrons was given',
      'Give a job file, --example, --exchange, or --lattice with --coupling.',
    );
  }
  const job: Job =
    path !== undefined
      ? await readJob(path)
      : {
          source: example
            ? { kind: 'example', name: example }
            : exchange !== undefined
              ? { kind: 'fitted', file: exchange }
              : {
                  kind: 'double-exchange',
                  lattice: lattice ?? 'triangular',
                  coupling: coupling ?? USUAL.coupling,
                },
          cell: USUAL.size,
          texture: { kind: multiQ(lattice) },
        };
  const { texture } = job;
  if (m0 === undefined) return { ...job, cell: size ?? job.cell };
  if (texture.kind === 'triple-q' || texture.kind === 'double-q')
    return { ...job, cell: size ?? job.cell, texture: { ...texture, m0 } };
  throw new InputError(`a texture of the kind ${texture.kind} has no m0`, 'Leave out --m0.', { file: path });
}

export async function exchangeOf(
  { source, electrons }: Job,
  folder: string,
  runner: ZoneRunner,
): Promise<ExchangeModel> {
  if (source.kind === 'example') return bundledExchangeModel(source.name);
  if (source.kind === 'fitted') return readExchangeModel(resolve(folder, source.file));
  // These orbitals are given both spins, so a state holds one electron whatever the files are called.
  const spinless = (path: string) =>
    readModel(
      resolve(folder, path),
      /\.hall$/i.test(unpackedName(path)) ? {} : { spinOrder: 'none', spinDegeneracy: 1 },
    );
  const geometry = { sites: source.sites, sheet: source.sheet };
  if (source.kind === 'double-exchange')
    return doubleExchangeModel(source.lattice ?? (await spinless(source.model!)), {
      ...geometry,
      coupling: source.coupling,
    });
  const options = { ...geometry, electrons, runner };
  return source.kind === 'collinear'
    ? collinearExchangeModel(await spinless(source.up), await spinless(source.down), options)
    : ferromagnetExchangeModel(await readModel(resolve(folder, source.model)), options);
}
