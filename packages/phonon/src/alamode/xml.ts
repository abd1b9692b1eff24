import { InputError, type RealSpaceOperator, type Source } from '@hall/core';
import type { QuarticConstants } from '../scph/quartic.js';
import { crystalOf, type AlamodeCrystal } from './crystal.js';
import { readHarmonic, readQuartic } from './entries.js';
import { Scanner, type Tag } from './scanner.js';

export interface AlamodeXml {
  readonly crystal: AlamodeCrystal;
  readonly harmonic: RealSpaceOperator;
  readonly quartic?: QuarticConstants;
}

/** Reads as far as the force constants of `order`, and no further. */
export async function readXml(source: Source, order: 2 | 4, signal?: AbortSignal): Promise<AlamodeXml> {
  const file = source.name;
  const scanner = new Scanner(source, signal);
  try {
    const header: Tag[] = [];
    for (let tag = await scanner.next(); tag.name !== 'ForceConstants'; tag = await scanner.next()) {
      if (header.push(tag) === 1 ? tag.name === 'Data' : tag.name !== '/Data') continue;
      throw new InputError(
        'this XML holds no force constants',
        "Give the one that ALAMODE's alm wrote.",
        tag,
      );
    }
    const crystal = crystalOf(header, file);
    let harmonic: RealSpaceOperator | undefined;
    let quartic: QuarticConstants | undefined;
    while (!harmonic || (order === 4 && !quartic)) {
      const { name } = await scanner.next();
      if (name === '/ForceConstants') break;
      if (name === 'HARMONIC') harmonic = await readHarmonic(scanner, crystal);
      else if (name === 'ANHARM4' && order === 4) quartic = await readQuartic(scanner, crystal);
      else if (!name.startsWith('/')) await scanner.skip(name);
    }
    if (!harmonic?.elements.length)
      throw new InputError('there are no harmonic force constants', 'Fit them with ALAMODE.', { file });
    return { crystal, harmonic, quartic };
  } finally {
    await scanner.close();
  }
}
