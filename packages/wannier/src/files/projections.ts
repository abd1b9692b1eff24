// The lines of a projections block:  site : functions : z=… : x=… : r=… : zona=… (u,d) [axis]
// Wannier90 numbers the functions by line, then atom, then l from −5 up, then mr, then spin.
import {
  type Atom,
  type AtomicOrbital,
  cross,
  dot,
  InputError,
  type Mat3,
  norm,
  toReduced,
  type Vec3,
} from '@hall/core';
import { type Line, numbersOf, splitUnit, vectorOf, wordsOf } from '@hall/core/formats';
import { minus, scaled, unit } from '@hall/core/math';
import { type AngularIndex, functionsNamed, functionsOf } from '../basis/harmonics.js';
import { type SpinState, Z_AXIS } from '../basis/spinor.js';

export interface Projection extends Omit<AtomicOrbital, 'shell'> {
  /** Wannier90's r and zona, which shape the radial part. */
  readonly radial: number;
  readonly diffusivity: number;
  /** The function at this place if the line were not sorted, where that is another. */
  readonly written?: AngularIndex;
}

export interface Crystal {
  readonly lattice: Mat3;
  readonly atoms?: readonly Atom[];
  readonly spinors: boolean;
}

/** Wannier90 turns the name fxyz into mr = 4 and fz(x2-y2) into mr = 5, the reverse of the functions' shapes. */
const ACTUAL_NAMES = new Map([
  ['fxyz', 'fz(x2-y2)'],
  ['fz(x2-y2)', 'fxyz'],
  ['fz2', 'fz3'],
]);

const vectorIn = (text: string, what: string, line: Line): Vec3 => vectorOf(wordsOf(text), what, line);

function directionOf(text: string, what: string, line: Line): Vec3 {
  const vector = vectorIn(text, what, line);
  if (norm(vector) === 0) throw new InputError(`${what} has no length`, 'Give a direction.', line);
  return unit(vector);
}

function sitesOf(text: string, { lattice, atoms = [] }: Crystal, toAngstrom: number, line: Line): Vec3[] {
  if (text.startsWith('f=')) return [vectorIn(text.slice(2), 'the site', line)];
  if (text.startsWith('c=')) {
    return [toReduced(scaled(vectorIn(text.slice(2), 'the site', line), toAngstrom), lattice)];
  }
  const sites = atoms.filter(({ species }) => species.toLowerCase() === text).map(({ position }) => position);
  if (sites.length > 0) return sites;
  const known = [...new Set(atoms.map(({ species }) => species))].join(', ');
  throw new InputError(
    `no atom is called "${line.text.split(':')[0].trim()}"`,
    `Name ${known ? `one of ${known}` : 'an atom of a .win file'}, or give a site as f=0,0,0.`,
    line,
  );
}

function functionsIn(text: string, line: Line): Pick<Projection, 'l' | 'mr' | 'written'>[] {
  const checked = (functions: AngularIndex[], word: string): AngularIndex[] => {
    if (functions.length > 0) return functions;
    throw new InputError(
      `"${word}" names no orbital`,
      'Use forms such as s;p, dxy, sp3 or l=2,mr=1,4.',
      line,
    );
  };
  const listed = text
    .split(';')
    .filter((part) => part !== '')
    .flatMap((part) => {
      const [, l, mrs] = /^l=([+-]?\d+)(?:,mr=(\d+(?:,\d+)*))?$/.exec(part) ?? [];
      if (l === undefined)
        return wordsOf(part).flatMap((name) => checked(functionsNamed(ACTUAL_NAMES.get(name) ?? name), name));
      const all = checked(functionsOf(Number(l)), part);
      return (
        mrs?.split(',').flatMap((mr) =>
          checked(
            all.filter((one) => one.mr === Number(mr)),
            part,
          ),
        ) ?? all
      );
    });
  const written = checked(listed, text).filter(
    ({ l, mr }, i) => i === listed.findIndex((other) => other.l === l && other.mr === mr),
  );
  return written
    .toSorted((a, b) => a.l - b.l || a.mr - b.mr)
    .map((index, i) => (index === written[i] ? index : { ...index, written: written[i] }));
}

function axesOf(settings: Map<string, string>, functions: readonly AngularIndex[], line: Line): Mat3 {
  const z = directionOf(settings.get('z') ?? '0,0,1', 'the z axis', line);
  let x = directionOf(settings.get('x') ?? '1,0,0', 'the x axis', line);
  // Wannier90 straightens an x axis that is this close to orthogonal.
  if (Math.abs(dot(x, z)) > 0.01) {
    if (!functions.every(({ l, mr }) => l >= 0 && mr === 1)) {
      throw new InputError('the z and x axes are not orthogonal', 'Give both, as in z=1,1,0:x=0,0,1.', line);
    }
    // These functions are symmetric about z, so any x serves.
    x = Math.abs(z[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0];
  }
  x = unit(minus(x, scaled(z, dot(x, z))));
  return [x, cross(z, x), z];
}

/** Splits off "(u,d)[axis]". As in Wannier90, nothing else counts from the first of these on. */
function splitSpin(
  text: string,
  spinors: boolean,
  line: Line,
): { rest: string; spins: (SpinState | undefined)[] } {
  const axisMatch = /\[(.*?)\]/.exec(text);
  const front = text.slice(0, axisMatch?.index);
  const stateMatch = /\(([ud,]+|up|down)\)/.exec(front);
  if (!spinors && (axisMatch ?? stateMatch)) {
    throw new InputError(
      'the projection names a spin, but the model has none',
      'Set spinors = true in the .win file, or give `spinOrder`.',
      line,
    );
  }
  const axis = axisMatch ? directionOf(axisMatch[1], 'the spin axis', line) : Z_AXIS;
  const states = ['u', 'd'].filter((letter) => stateMatch?.[1].includes(letter) ?? true);
  return {
    rest: front.slice(0, stateMatch?.index),
    spins: spinors ? states.map((letter) => ({ up: letter === 'u', axis })) : [undefined],
  };
}

function settingsOf(parts: readonly string[], line: Line): Map<string, string> {
  return new Map(
    parts
      .filter((part) => part !== '')
      .map((part) => {
        const [, name, value] = /^(z|x|r|zona)=(.*)$/.exec(part) ?? [];
        if (!name) throw new InputError(`"${part}" is no setting`, 'Use z=, x=, r= or zona=.', line);
        return [name, value];
      }),
  );
}

function parseLine(line: Line, crystal: Crystal, toAngstrom: number): Projection[] {
  const { rest, spins } = splitSpin(line.text.toLowerCase().replace(/\s/g, ''), crystal.spinors, line);
  const [site, names, ...parts] = rest.split(':');
  if (names === undefined) {
    throw new InputError(`"${line.text}" is not a projection`, 'Write it as in "Fe: s;p;d".', line);
  }
  const functions = functionsIn(names, line);
  const settings = settingsOf(parts, line);
  const shared = {
    axes: axesOf(settings, functions, line),
    radial: numbersOf([settings.get('r') ?? '1'], 1, 'r', line)[0],
    diffusivity: numbersOf([settings.get('zona') ?? '1'], 1, 'zona', line)[0],
  };
  return sitesOf(site, crystal, toAngstrom, line).flatMap((site) =>
    functions.flatMap((index) => spins.map((spin) => ({ site, ...index, ...shared, ...(spin && { spin }) }))),
  );
}

/** The projections in Wannier90's order, and whether it was told to add random ones after them. */
export function parseProjections(
  block: readonly Line[],
  crystal: Crystal,
): { listed: Projection[]; random: boolean } {
  const named = block.filter(({ text }) => text.toLowerCase() !== 'random');
  const { toAngstrom, lines } = splitUnit(named);
  return {
    listed: lines.flatMap((line) => parseLine(line, crystal, toAngstrom)),
    random: named.length < block.length,
  };
}
