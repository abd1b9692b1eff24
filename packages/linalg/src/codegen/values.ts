// Staged values: a method call here does no arithmetic, but appends an instruction to the kernel.
import type { Instruction, Operation, ValueType } from './program.js';

export class Code {
  readonly registers: ValueType[] = [];
  readonly instructions: Instruction[] = [];

  constructor(readonly fuses: boolean) {}

  register(type: ValueType): number {
    return this.registers.push(type) - 1;
  }

  /** Appends an instruction that has a result, and returns its register. */
  compute(type: ValueType, operation: Operation, operands: readonly Value[], immediate?: number): number {
    const result = this.register(type);
    this.instructions.push({ operation, operands: operands.map(({ id }) => id), result, immediate });
    return result;
  }

  /** Appends an instruction that has no result. */
  perform(operation: Operation, operands: readonly Value[] = [], immediate?: number): void {
    this.instructions.push({ operation, operands: operands.map(({ id }) => id), immediate });
  }
}

abstract class Value {
  constructor(
    protected readonly code: Code,
    readonly id: number,
  ) {}

  get type(): ValueType {
    return this.code.registers[this.id];
  }

  /** Overwrites this value, which is how a loop carries state. */
  set(value: this | number): void {
    const operands = [this.lift(value).id];
    this.code.instructions.push({ operation: 'copy', operands, result: this.id });
  }

  /** A value of its own, which `set` on this one leaves alone. */
  copy(): this {
    return this.apply('copy');
  }

  protected sibling(id: number): this {
    return new (this.constructor as new (code: Code, id: number) => this)(this.code, id);
  }

  protected lift(value: this | number): this {
    if (typeof value === 'number') return this.sibling(this.code.compute(this.type, 'constant', [], value));
    if (value.type !== this.type) throw new TypeError(`a kernel mixes ${this.type} and ${value.type}`);
    return value;
  }

  protected apply(operation: Operation, ...others: (this | number)[]): this {
    const operands = [this, ...others.map((other) => this.lift(other))];
    return this.sibling(this.code.compute(this.type, operation, operands));
  }
}

/** A truth value, or one for each lane. */
export class Condition extends Value {
  and(other: this): this {
    return this.apply('and', other);
  }

  /** Whether it holds in any lane. */
  any(): Condition {
    return this.type === 'int' ? this : new Condition(this.code, this.code.compute('int', 'any', [this]));
  }
}

abstract class Numeric extends Value {
  add(other: this | number): this {
    return other === 0 ? this.copy() : this.apply('add', other);
  }

  sub(other: this | number): this {
    return this.apply('sub', other);
  }

  mul(other: this | number): this {
    return this.apply('mul', other);
  }

  increase(amount: this | number): void {
    this.set(this.add(amount));
  }

  less(other: this | number): Condition {
    return this.compare('less', this, other);
  }

  atMost(other: this | number): Condition {
    return this.compare('atMost', this, other);
  }

  greater(other: this | number): Condition {
    return this.compare('less', other, this);
  }

  equal(other: this | number): Condition {
    return this.compare('equal', this, other);
  }

  /** This value where the condition holds, and `otherwise` elsewhere. */
  where(condition: Condition, otherwise: this | number): this {
    return this.sibling(this.code.compute(this.type, 'select', [this, this.lift(otherwise), condition]));
  }

  min(other: this | number): this {
    return this.where(this.less(other), other);
  }

  max(other: this | number): this {
    return this.where(this.greater(other), other);
  }

  protected compare(operation: Operation, left: this | number, right: this | number): Condition {
    const type = this.type === 'vector' ? 'mask' : 'int';
    return new Condition(this.code, this.code.compute(type, operation, [this.lift(left), this.lift(right)]));
  }
}

/** A count or a byte address. */
export class Int extends Numeric {
  differs(other: this): Condition {
    return this.compare('differs', this, other);
  }

  halve(): this {
    return this.apply('halve');
  }
}

/** A double, or one for each lane. */
export class Real extends Numeric {
  div(other: this | number): this {
    return this.apply('div', other);
  }

  /** this + x ± y for two products: as a chain where multiply and add fuse, else with one add after this. */
  plusPair(x: this, sign: 'add' | 'sub', y: this): this {
    return this.code.fuses ? this.add(x)[sign](y) : this.add(x[sign](y));
  }

  reciprocal(): this {
    return this.lift(1).div(this);
  }

  neg(): this {
    return this.apply('neg');
  }

  abs(): this {
    return this.apply('abs');
  }

  sqrt(): this {
    return this.apply('sqrt');
  }
}
