// Encodes kernels in the WebAssembly binary format, with 128-bit SIMD.
import type { Instruction, Operation, Program, ValueType } from './program.js';

const TYPES: Record<ValueType, number> = { int: 0x7f, scalar: 0x7c, vector: 0x7b, mask: 0x7b };
const [BLOCK, LOOP, IF, END, BRANCH, BRANCH_IF, NO_RESULT] = [0x02, 0x03, 0x04, 0x0b, 0x0c, 0x0d, 0x40];
const [LOCAL_GET, LOCAL_SET, I32_CONST, F64_CONST, I32_IS_ZERO] = [0x20, 0x21, 0x41, 0x44, 0x45];

function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

const simd = (opcode: number) => [0xfd, ...unsigned(opcode)];
const sized = (bytes: number[]) => unsigned(bytes.length).concat(bytes);
const list = (items: number[][]) => unsigned(items.length).concat(...items);
const text = (name: string) => sized([...new TextEncoder().encode(name)]);
const section = (id: number, items: number[][]) => [id].concat(sized(list(items)));

/** Opcodes by the type that the operation works on. */
const OPCODES: Partial<Record<Operation, Partial<Record<ValueType, number[]>>>> = {
  add: { int: [0x6a], scalar: [0xa0], vector: simd(240) },
  sub: { int: [0x6b], scalar: [0xa1], vector: simd(241) },
  mul: { int: [0x6c], scalar: [0xa2], vector: simd(242) },
  div: { scalar: [0xa3], vector: simd(243) },
  neg: { scalar: [0x9a], vector: simd(237) },
  abs: { scalar: [0x99], vector: simd(236) },
  sqrt: { scalar: [0x9f], vector: simd(239) },
  less: { int: [0x48], scalar: [0x63], vector: simd(73) },
  atMost: { int: [0x4c], scalar: [0x65], vector: simd(75) },
  equal: { int: [0x46], scalar: [0x61], vector: simd(71) },
  differs: { int: [0x47] },
  and: { int: [0x71], mask: simd(78) },
  halve: { int: [I32_CONST, 1, 0x75] },
  select: { int: [0x1b], scalar: [0x1b], vector: simd(82) },
  any: { mask: simd(83) },
  splat: { scalar: simd(20) },
  toReal: { int: [0xb7] },
  toInt: { scalar: [0xfc, 0x02] },
  load: { int: [0x28], scalar: [0x2b], vector: simd(0) },
  loadSplat: { vector: simd(10) },
  store: { scalar: [0x39], vector: simd(11) },
};

const CONTROL: Partial<Record<Operation, number[]>> = {
  copy: [],
  loop: [BLOCK, NO_RESULT, LOOP, NO_RESULT],
  breakUnless: [I32_IS_ZERO, BRANCH_IF, 1],
  endLoop: [BRANCH, 0, END, END],
  if: [IF, NO_RESULT],
  endIf: [END],
};

function constant(type: ValueType, value: number): number[] {
  if (type === 'int') return [I32_CONST, ...signed(value)];
  const double = new Uint8Array(Float64Array.of(value).buffer);
  return type === 'scalar' ? [F64_CONST, ...double] : [...simd(12), ...double, ...double];
}

function opcode({ operation, operands, result, immediate = 0 }: Instruction, program: Program): number[] {
  const control = CONTROL[operation];
  if (control) return control;
  const usesMemory = operation === 'load' || operation === 'loadSplat' || operation === 'store';
  const type = program.registers[usesMemory || operands.length === 0 ? (result ?? operands[1]) : operands[0]];
  if (operation === 'constant') return constant(type, immediate);
  const bytes = OPCODES[operation]?.[type];
  if (!bytes || immediate < 0) throw new TypeError(`${program.name}: cannot encode ${operation} on ${type}`);
  const alignmentHint = 2;
  return usesMemory ? [...bytes, alignmentHint, ...unsigned(immediate)] : bytes;
}

function body(program: Program): number[] {
  const bytes = list(program.registers.slice(program.parameterCount).map((type) => [1, TYPES[type]]));
  for (const instruction of program.instructions) {
    for (const operand of instruction.operands) bytes.push(LOCAL_GET, ...unsigned(operand));
    bytes.push(...opcode(instruction, program));
    if (instruction.result !== undefined) bytes.push(LOCAL_SET, ...unsigned(instruction.result));
  }
  bytes.push(END);
  return sized(bytes);
}

function signature({ registers, parameterCount }: Program): number[] {
  return [0x60, ...sized(registers.slice(0, parameterCount).map((type) => TYPES[type])), 0];
}

/** A module that imports `hall.memory` and exports each program under its name. */
export function emitWasm(programs: readonly Program[]): Uint8Array<ArrayBuffer> {
  const header = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  const memory = [...text('hall'), ...text('memory'), 0x02, 0, 1];
  const indices = programs.map((_, index) => unsigned(index));
  const exports = programs.map(({ name }, index) => [...text(name), 0x00, ...indices[index]]);
  return Uint8Array.from(
    header.concat(
      section(1, programs.map(signature)),
      section(2, [memory]),
      section(3, indices),
      section(7, exports),
      section(10, programs.map(body)),
    ),
  );
}
