// What the files of a DFT program beside a seed say about spin.
import { type Atom, baseName, readText, type Source, type Vec3, vec3 } from '@hall/core';
import { type Line, readLines, vectorOf, withoutComment, wordsOf } from '@hall/core/formats';
import { incarTags } from '@hall/symmetry/structures';
import type { Attempt } from '../assemble/atomic-basis.js';
import { unlessRefused } from '../assemble/provenance.js';
import { checkSpinAxis, type ParseOptions } from '../options.js';
import type { ChannelFolder } from './channel-names.js';
import { isVaspStructure } from './kinds.js';
import type { Projection } from './projections.js';

export interface SpinStatement {
  readonly file: string;
  /** Whether the file is known to be of this seed's run. */
  readonly own: boolean;
  readonly spin?: 'none' | 'collinear' | 'noncollinear';
  /** VASP's SAXIS. */
  readonly axis?: Vec3;
}

/** What only a file system tells about a seed. */
export interface Neighbourhood {
  /** The other seeds in its folder. */
  readonly otherSeeds?: readonly string[];
  readonly folder?: ChannelFolder;
}

/** What surrounds the files of a seed. */
export interface Surroundings extends Neighbourhood {
  readonly statements: readonly SpinStatement[];
}

type Said = Pick<SpinStatement, 'spin' | 'axis'>;

function fromIncar(lines: readonly Line[]): Said {
  const tag = incarTags(lines);
  const noncollinear = ['LNONCOLLINEAR', 'LSORBIT'].some((name) => /^\.?t/i.test(tag(name)?.text ?? ''));
  const line = tag('SAXIS');
  const axis = line && checkSpinAxis(vectorOf(wordsOf(line.text), 'SAXIS', line), line);
  if (noncollinear) return { spin: 'noncollinear', axis: axis ?? [0, 0, 1] };
  return { spin: /^2/.test(tag('ISPIN')?.text ?? '') ? 'collinear' : 'none', axis };
}

/** The file can be huge, and is read only as far as needed. */
function fromOutcar(source: Source): Promise<Said> {
  return readText(source, async (reader) => {
    let spin: Said['spin'];
    while (reader.tryLine() || (await reader.nextLine())) {
      const text = reader.wholeLine();
      const channels = /^\s*ISPIN\s*=\s*(\d)/.exec(text)?.[1];
      if (channels && spin !== 'noncollinear') spin = channels === '2' ? 'collinear' : 'none';
      if (/^\s*(LNONCOLLINEAR|LSORBIT)\s*=\s*\.?T/i.test(text)) spin = 'noncollinear';
      if (spin !== 'noncollinear' && /-- Iteration/.test(text)) break;
      const angles = /Euler angles ALPHA=\s*(-?[\d.]+)\s+BETA=\s*(-?[\d.]+)/.exec(text);
      if (!angles) continue;
      const [alpha, beta] = angles.slice(1).map(Number);
      const axis = [Math.cos(alpha) * Math.sin(beta), Math.sin(alpha) * Math.sin(beta), Math.cos(beta)];
      // The angles have seven decimals, and along −z their rounding would decide the azimuth.
      return { spin: 'noncollinear', axis: vec3((i) => (Math.abs(axis[i]) < 1e-6 ? 0 : axis[i])) };
    }
    return { spin };
  });
}

/** The input of pw2wannier90.x names its seed. That of pw.x counts if its prefix or its name is the seed's. */
function fromEspresso(lines: readonly Line[], file: string, seed: string): Said {
  const text = lines.map((line) => withoutComment(line.text)).join('\n');
  const value = (key: string): string | undefined =>
    new RegExp(`\\b${key}\\s*=\\s*['"]?([^\\s,'"]+)`, 'i').exec(text)?.[1];
  if (/&inputpp/i.test(text)) {
    const isChannel = /^(up|down)$/i.test(value('spin_component') ?? '');
    return isChannel && baseName(value('seedname') ?? 'wannier') === seed ? { spin: 'collinear' } : {};
  }
  const isOwn = value('prefix') === seed || file.startsWith(`${seed}.`);
  return isOwn && value('nspin') === '2' ? { spin: 'collinear' } : {};
}

export async function readSurroundings(
  sources: readonly Source[],
  seed: string,
  neighbourhood: Neighbourhood,
): Promise<Surroundings> {
  const statements: SpinStatement[] = [];
  // VASP gives every run the seed wannier90.
  const isVaspSeed = /^wannier90(\.\w+)?$/.test(seed) || !neighbourhood.otherSeeds?.length;
  for (const source of sources.filter(({ name }) => !isVaspStructure(name))) {
    const file = baseName(source.name);
    if (file.startsWith('OUTCAR')) {
      statements.push({ file, own: isVaspSeed, ...(await unlessRefused(fromOutcar(source))) });
      continue;
    }
    const lines = await unlessRefused(readLines(source));
    if (!lines) continue;
    if (file.startsWith('INCAR')) statements.push({ file, own: isVaspSeed, ...fromIncar(lines) });
    else statements.push({ file, own: true, ...fromEspresso(lines, file, seed) });
  }
  return { statements, ...neighbourhood };
}

/** The options, with what was found beside the seed. */
export interface SeedOptions extends ParseOptions {
  readonly surroundings?: Surroundings;
  /** Those of a structure file, where no .win file lists them. */
  readonly atoms?: readonly Atom[];
  /** The orbitals that WannierTools' input lists, in place of the projections of a .win file. */
  readonly projectors?: Attempt<Projection[]>;
}
