/** `int` holds counts, byte addresses and scalar truth values; `mask` holds one truth value per lane. */
export type ValueType = 'int' | 'scalar' | 'vector' | 'mask';

export type Operation =
  | 'constant'
  | 'copy'
  | 'add'
  | 'sub'
  | 'mul'
  | 'div'
  | 'neg'
  | 'abs'
  | 'sqrt'
  | 'less'
  | 'atMost'
  | 'equal'
  | 'differs'
  | 'and'
  | 'halve'
  | 'select'
  | 'any'
  | 'splat'
  | 'toReal'
  | 'toInt'
  | 'load'
  | 'loadSplat'
  | 'store'
  | 'loop'
  | 'breakUnless'
  | 'endLoop'
  | 'if'
  | 'endIf';

/** Operands and the result are register numbers. */
export interface Instruction {
  readonly operation: Operation;
  readonly operands: readonly number[];
  readonly result?: number;
  /** The value of a constant, or the bytes that a load or store adds to its address. */
  readonly immediate?: number;
}

/** One kernel as straight-line code with structured jumps. Its first registers are its parameters. */
export interface Program {
  readonly name: string;
  readonly parameterCount: number;
  readonly registers: readonly ValueType[];
  readonly instructions: readonly Instruction[];
}

/** The machine that code is generated for. */
export interface Target {
  /** The doubles in one vector. */
  readonly lanes: number;
  /** The vector registers, which bound the size of a tile. V8 leaves wasm 14 of x86's 16. */
  readonly registers: 14 | 16 | 32;
  /** Whether a multiplication and an addition are one instruction. */
  readonly fuses: boolean;
}
