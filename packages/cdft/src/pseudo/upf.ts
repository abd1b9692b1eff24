// Norm-conserving pseudopotentials from UPF files of versions 1 and 2.
import { InputError, type Source } from '@hall/core';
import { type Line, readLines, RESTORE_FILE } from '@hall/core/formats';
import type { Pseudopotential, RadialFunction } from './types.js';
import { type Section, Sections } from './upf-sections.js';

type Particulars = Pick<
  Pseudopotential,
  'element' | 'functional' | 'valence' | 'projectors' | 'coupling' | 'orbitals'
> & { readonly points: number; readonly hasCore: boolean };

const HIGHEST_L = 6;

function checkKind(kind: string, header: Section): void {
  if (/^(NC|SL)$/i.test(kind)) return;
  const name = /PAW/i.test(kind) ? 'a PAW data set' : /^US/i.test(kind) ? 'ultrasoft' : 'not norm-conserving';
  throw new InputError(
    `this pseudopotential is ${name}, which hall cannot use`,
    'Take a norm-conserving UPF file, such as those of PseudoDojo (NC) or SG15, and raise ecutwfc to suit it.',
    header.place,
  );
}

function counted(sections: Sections, name: string, count: number): Section[] {
  const found = sections.all(name);
  // Spare orbitals do no harm, since they only give the first guess. One spare projector may be a placeholder.
  const isFit = name === 'PP_BETA' && found.length > 1 ? found.length === count : found.length >= count;
  if (isFit) return found.slice(0, count);
  throw sections.one('PP_HEADER').damaged(`announces ${count} of ${name}, but there are ${found.length}`);
}

function version1(sections: Sections, header: Section): Particulars {
  checkKind(header.words(2)[0], header);
  const points = header.count(header.numberAt(9), 'points');
  const [orbitalCount, projectorCount] = [0, 1].map((word) =>
    header.count(header.numberAt(10, word), 'functions'),
  );
  const [extra] = sections.all('PP_ADDINFO');
  const projectors = counted(sections, 'PP_BETA', projectorCount).map((beta, i) => ({
    l: beta.numberAt(0, 1),
    j: extra?.numberAt(orbitalCount + i, 1) || undefined,
    values: beta.read(beta.count(beta.numberAt(1), 'points'), 2).values,
  }));
  const coupling = projectors.map(() => projectors.map(() => 0));
  const listed = projectorCount > 0 ? sections.one('PP_DIJ') : undefined;
  if (listed && listed.numberAt(0) !== listed.lines.length - 1)
    throw listed.damaged(`announces ${listed.numberAt(0)} elements, but has ${listed.lines.length - 1}`);
  for (let row = 1; listed && row < listed.lines.length; row++) {
    const [i, j, value] = [0, 1, 2].map((word) => listed.numberAt(row, word));
    if (!projectors[i - 1] || !projectors[j - 1]) throw listed.damaged(`couples projectors ${i} and ${j}`);
    coupling[i - 1][j - 1] = coupling[j - 1][i - 1] = value;
  }
  const orbitals: Particulars['orbitals'][number][] = [];
  for (let line = 0; orbitals.length < orbitalCount;) {
    const all = sections.one('PP_PSWFC');
    const { values, next } = all.read(points, line + 1);
    const j = extra?.numberAt(orbitals.length, 3) || undefined;
    orbitals.push({ l: all.numberAt(line, 1), j, occupation: all.numberAt(line, 2), values });
    line = next;
  }
  return {
    element: header.words(1)[0],
    hasCore: header.logical(header.words(3)[0], 'the core correction'),
    functional: header
      .words(4)
      .join(' ')
      .replace(/\s*exchange.*/i, '')
      .split(' ')
      .slice(0, 4)
      .join(' '),
    valence: header.numberAt(5),
    ...{ points, projectors, coupling, orbitals },
  };
}

function version2(sections: Sections, header: Section): Particulars {
  const declared = header.text('pseudo_type') ?? '';
  checkKind(header.flag('is_paw') ? 'PAW' : header.flag('is_ultrasoft') ? 'US' : declared, header);
  const points = header.count(header.number('mesh_size'), 'points');
  const [orbitalCount, count] = ['number_of_wfc', 'number_of_proj'].map((key) =>
    header.count(header.number(key), 'functions'),
  );
  const momenta = (name: string, key: string, length: number) =>
    header.flag('has_so') ? counted(sections, name, length).map((section) => section.number(key)) : [];
  const [betaJ, chiJ] = [momenta('PP_RELBETA', 'jjj', count), momenta('PP_RELWFC', 'jchi', orbitalCount)];
  const betas = counted(sections, 'PP_BETA', count);
  const end = (beta: Section) =>
    (beta.text('cutoff_radius_index') && beta.count(beta.number('cutoff_radius_index'), 'points')) || points;
  // A function may end before the mesh does.
  const valuesOf = (section: Section, count: number) => {
    const size = section.text('size') ? section.number('size') : count;
    return section.whole(points, Math.max(size, count)).slice(0, count);
  };
  const length = Math.min(points, Math.max(...betas.map(end)));
  const flat = count > 0 ? sections.one('PP_DIJ').whole(count * count) : [];
  return {
    element: header.text('element') ?? '',
    hasCore: header.flag('core_correction'),
    functional: header.text('functional') ?? '',
    valence: header.number('z_valence'),
    points,
    projectors: betas.map((beta, i) => ({
      l: beta.number('angular_momentum'),
      j: betaJ[i],
      values: valuesOf(beta, length),
    })),
    coupling: betas.map((_, i) => flat.slice(i * count, (i + 1) * count)),
    orbitals: counted(sections, 'PP_CHI', orbitalCount).map((chi, i) => ({
      l: chi.number('l'),
      j: chiJ[i],
      occupation: chi.number('occupation'),
      values: valuesOf(chi, points),
    })),
  };
}

const hasMomenta = ({ l, j }: RadialFunction): boolean =>
  Number.isInteger(l) && l >= 0 && l <= HIGHEST_L && (j === undefined || (j > 0 && Math.abs(j - l) === 0.5));

export async function parseUpf(source: Source): Promise<Pseudopotential> {
  return upfOfLines(await readLines(source), source.name);
}

export function upfOfLines(lines: readonly Line[], file: string): Pseudopotential {
  const sections = new Sections(lines);
  const header = sections.one('PP_HEADER');
  const { points, hasCore, ...rest } = (header.text('z_valence') ? version2 : version1)(sections, header);
  const onMesh = (name: string) => sections.one(name).whole(points);
  const radii = onMesh('PP_R');
  if (!(points > 2 && radii.every((r, i) => (i ? r > radii[i - 1] : r >= 0))))
    throw sections.one('PP_R').damaged('does not rise from point to point');
  if (!(rest.valence > 0)) throw header.damaged(`has a valence of ${rest.valence}`);
  if (!rest.projectors.every((beta) => hasMomenta(beta) && beta.values.length <= points))
    throw new InputError('a projector has an impossible l, j or length', RESTORE_FILE, { file });
  return {
    file,
    ...rest,
    orbitals: rest.orbitals.filter(hasMomenta),
    radii,
    steps: onMesh('PP_RAB'),
    local: onMesh('PP_LOCAL'),
    atomicDensity: onMesh('PP_RHOATOM'),
    ...(hasCore && { coreDensity: onMesh('PP_NLCC') }),
  };
}
