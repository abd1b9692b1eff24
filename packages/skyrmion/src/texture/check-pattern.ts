// The keys that each kind of pattern takes.
import { InputError, norm } from '@hall/core';
import { isVec3 } from '@hall/core/internal';
import type { OvfPattern, SpinSamples, TexturePattern } from './types.js';

type Pattern = TexturePattern | OvfPattern;

interface Rule {
  readonly wanted: string;
  readonly test: (value: unknown) => boolean;
  readonly required?: boolean;
}

const numeric = (wanted: string, test: (value: number) => boolean = () => true): Rule => ({
  wanted,
  test: (value) => Number.isFinite(value) && test(value as number),
});
const oneOf = (...choices: unknown[]): Rule => ({
  wanted: choices.map((choice) => JSON.stringify(choice)).join(' or '),
  test: (value) => choices.includes(value),
});
const required = (rule: Rule): Rule => ({ ...rule, required: true });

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

const NUMBER = numeric('a number');
const ANGLE = numeric('an angle in degrees');
const LENGTH = numeric('a positive length in Å', (value) => value > 0);
const NONZERO_INTEGER = numeric('a whole number other than 0', (n) => Number.isInteger(n) && n !== 0);
const POSITION: Rule = { wanted: 'three Cartesian coordinates in Å', test: isVec3 };
const VECTOR: Rule = { wanted: 'three numbers, not all zero', test: (v) => isVec3(v) && norm(v) > 0 };
const MULTI_Q = { m0: NUMBER, mz: NUMBER, mPerp: NUMBER, helicity: ANGLE, centre: POSITION };
const SAMPLING = {
  fit: oneOf('true-size', 'stretch'),
  reverse: oneOf(true, false),
  fill: oneOf(true, false),
  layer: numeric('a whole number from 1', (n) => Number.isInteger(n) && n > 0),
};

const RULES: Record<Pattern['kind'], Record<string, Rule>> = {
  'triple-q': MULTI_Q,
  'double-q': MULTI_Q,
  skyrmion: {
    type: oneOf('bloch', 'neel', 'anti'),
    radius: required(LENGTH),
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
    cone: numeric('an angle from 0 to 180 degrees', (angle) => angle >= 0 && angle <= 180),
    phase: ANGLE,
  },
  uniform: { direction: VECTOR },
  list: { spins: required({ wanted: 'a list of vectors', test: Array.isArray }) },
  sampled: {
    samples: required({ wanted: 'a mesh with a vector for each node, as from parseOvf', test: isSamples }),
    ...SAMPLING,
  },
  ovf: {
    file: required({ wanted: 'the path of an OVF file', test: (v) => typeof v === 'string' && v !== '' }),
    segment: NONZERO_INTEGER,
    ...SAMPLING,
  },
};

export function quoted(value: unknown): string {
  const text = typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? String(value));
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

/** Refuses unknown, missing and ill-typed keys by name. Whether the pattern fits a cell is for `spinTexture`. */
export function checkPattern(pattern: unknown): Pattern {
  const { kind, ...keys } = (pattern ?? {}) as Record<string, unknown>;
  if (typeof kind !== 'string' || !Object.hasOwn(RULES, kind)) {
    throw new InputError(
      kind === undefined ? 'the texture has no "kind"' : `there is no texture of kind ${quoted(kind)}`,
      `Give an object whose "kind" is one of ${Object.keys(RULES).join(', ')}.`,
    );
  }
  const rules = RULES[kind as Pattern['kind']];
  const unknown = Object.keys(keys).find((key) => !Object.hasOwn(rules, key));
  if (unknown !== undefined) {
    throw new InputError(
      `the ${kind} texture has no key ${quoted(unknown)}`,
      `Its keys are ${Object.keys(rules).join(', ')}.`,
    );
  }
  for (const [key, { wanted, test, required }] of Object.entries(rules)) {
    const value = keys[key];
    if (value === undefined ? !required : test(value)) continue;
    const problem = value === undefined ? `lacks "${key}"` : `cannot have "${key}": ${quoted(value)}`;
    throw new InputError(`the ${kind} texture ${problem}`, `Give ${wanted}.`);
  }
  return pattern as Pattern;
}
