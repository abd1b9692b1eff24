// The keys that each kind of pattern takes.
import { InputError, norm } from '@hall/core';
import { written } from '@hall/core/formats';
import { isVec3 } from '@hall/core/math';
import { checkFields, option } from '@hall/core/options';
import { z } from 'zod';
import type { OvfPattern, SpinSamples, TexturePattern } from './types.js';

type Pattern = TexturePattern | OvfPattern;

const areVectors = (value: unknown, count: number) =>
  Array.isArray(value) && value.length === count && value.every(isVec3);

function isSamples(value: unknown): boolean {
  const { mesh, values } = (value ?? {}) as Partial<SpinSamples>;
  if (!mesh || !values?.length || values.length % 3 !== 0) return false;
  if (mesh.type === 'points') {
    const hasBox = mesh.box === undefined || areVectors(mesh.box, 3);
    return hasBox && mesh.positions?.length === values.length;
  }
  const { nodes } = mesh;
  if (!isVec3(nodes) || !nodes.every((count) => Number.isInteger(count) && count > 0)) return false;
  if (values.length !== 3 * nodes[0] * nodes[1] * nodes[2]) return false;
  if (mesh.type === 'ordered') return mesh.bounds === undefined || areVectors(mesh.bounds, 2);
  return mesh.type === 'grid' && isVec3(mesh.base) && isVec3(mesh.step) && mesh.step.every((x) => x > 0);
}

const field = (expected: string, test: (value: never) => boolean) =>
  option.of('', expected, z.custom(test as never));
const oneOf = (...choices: (string | number)[]) =>
  option.of('', choices.map(written).join(' or '), z.literal(choices));

const [NUMBER, FLAG, ANGLE] = [option.number(''), option.flag(''), option.number('', { unit: 'degrees' })];
const LENGTH = option.number('', { above: 0, unit: 'Å' });
const NONZERO_INTEGER = field('a whole number other than 0', (n) => Number.isInteger(n) && n !== 0);
const POSITION = option.vector('', { unit: 'Å' });
const VECTOR = field('three numbers, not all zero', (v) => isVec3(v) && norm(v) > 0);

const MULTI_Q = { m0: NUMBER, mz: NUMBER, mPerp: NUMBER, helicity: ANGLE, centre: POSITION };
const SAMPLING = { fit: oneOf('true-size', 'stretch'), reverse: FLAG, fill: FLAG, layer: option.integer('') };

const FIELDS: Record<Pattern['kind'], z.ZodRawShape> = {
  'triple-q': MULTI_Q,
  'double-q': MULTI_Q,
  skyrmion: {
    type: oneOf('bloch', 'neel', 'anti'),
    radius: LENGTH.nonoptional(),
    wallWidth: LENGTH,
    polarity: oneOf(1, -1),
    vorticity: NONZERO_INTEGER,
    helicity: ANGLE,
    centre: POSITION,
  },
  spiral: {
    type: oneOf('helical', 'cycloidal', 'conical'),
    q: VECTOR,
    axis: VECTOR,
    cone: option.number('', { min: 0, max: 180, unit: 'degrees' }),
    phase: ANGLE,
  },
  uniform: { direction: VECTOR },
  list: { spins: field('a list of vectors', Array.isArray).nonoptional() },
  sampled: {
    samples: field('a mesh with a vector for each node, as from parseOvf', isSamples).nonoptional(),
    ...SAMPLING,
  },
  ovf: {
    file: option.of('', 'the path of an OVF file', z.string().min(1)).nonoptional(),
    segment: NONZERO_INTEGER,
    ...SAMPLING,
  },
};

/** Refuses unknown, missing and ill-typed keys by name. Whether the pattern fits a cell is for `spinTexture`. */
export function checkPattern(pattern: unknown): Pattern {
  const { kind, ...keys } = (pattern ?? {}) as Record<string, unknown>;
  if (typeof kind !== 'string' || !Object.hasOwn(FIELDS, kind)) {
    throw new InputError(
      kind === undefined ? 'the texture has no "kind"' : `there is no texture of kind ${written(kind)}`,
      `Give an object whose "kind" is one of ${Object.keys(FIELDS).join(', ')}.`,
    );
  }
  checkFields(`the ${kind} texture`, FIELDS[kind as Pattern['kind']], keys);
  return pattern as Pattern;
}
