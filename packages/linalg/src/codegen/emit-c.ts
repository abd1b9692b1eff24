// Prints kernels as C with the vector extensions that GCC and Clang share.
import type { Instruction, Operation, Program, ValueType } from './program.js';

const TYPES: Record<ValueType, string> = { int: 'word', scalar: 'double', vector: 'vector', mask: 'mask' };

const INFIX: Partial<Record<Operation, string>> = {
  add: '+',
  sub: '-',
  mul: '*',
  div: '/',
  less: '<',
  atMost: '<=',
  equal: '==',
  differs: '!=',
  and: '&',
};

function prelude(lanes: number): string {
  const each = (text: (lane: number) => string) => Array.from({ length: lanes }, (_, lane) => text(lane));
  return `typedef long long word;
typedef double vector __attribute__((vector_size(${8 * lanes}), aligned(8)));
typedef word mask __attribute__((vector_size(${8 * lanes})));
#define INLINE static inline __attribute__((always_inline))
INLINE vector splat(double x) { return (vector){${each(() => 'x').join(', ')}}; }
INLINE vector blend(vector a, vector b, mask m) { return (vector)(((mask)a & m) | ((mask)b & ~m)); }
INLINE vector magnitude(vector a) { return (vector)((mask)a & 0x7fffffffffffffffLL); }
#if defined(__AVX__) && ${lanes} > 2
#include <immintrin.h>
INLINE vector root(vector a) { return _mm${64 * lanes}_sqrt_pd(a); }
INLINE word any(mask m) { return ${lanes === 8 ? '_mm512_test_epi64_mask((__m512i)m, (__m512i)m)' : '_mm256_movemask_pd((__m256d)m)'} != 0; }
#else
INLINE vector root(vector a) { return (vector){${each((lane) => `__builtin_sqrt(a[${lane}])`).join(', ')}}; }
INLINE word any(mask m) { return (${each((lane) => `m[${lane}]`).join(' | ')}) != 0; }
#endif
`;
}

function literal(type: ValueType, value: number): string {
  if (type === 'int') return String(value);
  const double = Number.isNaN(value) ? '__builtin_nan("")' : value.toExponential();
  return type === 'vector' ? `splat(${double})` : double;
}

function statement({ operation, operands, result, immediate = 0 }: Instruction, program: Program): string {
  const [a, b, c] = operands.map((register) => `r${register}`);
  const type = program.registers[result ?? operands[1]];
  const isVector = type === 'vector';
  const memory = (cType: string) => `*(${cType} *)((char *)${a} + ${immediate})`;
  const assign = (expression: string) => `r${result} = ${expression};`;
  switch (operation) {
    case 'constant':
      return assign(literal(type, immediate));
    case 'copy':
    case 'toReal':
    case 'toInt':
      return assign(a);
    case 'neg':
      return assign(`-${a}`);
    case 'halve':
      return assign(`${a} >> 1`);
    case 'abs':
      return assign(`${isVector ? 'magnitude' : '__builtin_fabs'}(${a})`);
    case 'sqrt':
      return assign(`${isVector ? 'root' : '__builtin_sqrt'}(${a})`);
    case 'select':
      return assign(isVector ? `blend(${a}, ${b}, ${c})` : `${c} ? ${a} : ${b}`);
    case 'any':
    case 'splat':
      return assign(`${operation}(${a})`);
    case 'load':
      return assign(memory(type === 'int' ? 'int' : TYPES[type]));
    case 'loadSplat':
      return assign(`splat(${memory('double')})`);
    case 'store':
      return `${memory(TYPES[type])} = ${b};`;
    case 'loop':
      return 'for (;;) {';
    case 'breakUnless':
      return `if (!${a}) break;`;
    case 'if':
      return `if (${a}) {`;
    case 'endLoop':
    case 'endIf':
      return '}';
    default:
      return assign(`(${TYPES[type]})(${a} ${INFIX[operation]} ${b})`);
  }
}

function definition(program: Program): string {
  const declarations = program.registers.map((type, register) => `${TYPES[type]} r${register}`);
  return [
    `void hall_${program.name}(${declarations.slice(0, program.parameterCount).join(', ')}) {`,
    ...declarations.slice(program.parameterCount).map((declaration) => `${declaration};`),
    ...program.instructions.map((instruction) => statement(instruction, program)),
    '}\n',
  ].join('\n');
}

/** One translation unit, which exports `hall_<name>` for each program. */
export function emitC(programs: readonly Program[], lanes: number): string {
  return prelude(lanes) + programs.map(definition).join('\n');
}
