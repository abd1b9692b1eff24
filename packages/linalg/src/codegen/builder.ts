import { Complex } from './complex.js';
import type { Program, Target, ValueType } from './program.js';
import { Code, Condition, Int, Real } from './values.js';

/** Memory access and control flow for the body of a kernel. Addresses and offsets are in bytes. */
export class Builder {
  readonly lanes: number;
  /** The bytes of one real in every lane. */
  readonly realBytes: number;
  /** The bytes of one complex number in every lane: the real parts, then the imaginary parts. */
  readonly complexBytes: number;
  private readonly laneType: ValueType;

  constructor(
    private readonly code: Code,
    readonly target: Target,
  ) {
    this.lanes = target.lanes;
    this.realBytes = 8 * target.lanes;
    this.complexBytes = 16 * target.lanes;
    this.laneType = target.lanes === 1 ? 'scalar' : 'vector';
  }

  int(value: Int | number): Int {
    if (typeof value !== 'number') return value.copy();
    return new Int(this.code, this.code.compute('int', 'constant', [], value));
  }

  scalar(value: number | Int): Real {
    if (value instanceof Int) return new Real(this.code, this.code.compute('scalar', 'toReal', [value]));
    return new Real(this.code, this.code.compute('scalar', 'constant', [], value));
  }

  /** The same value in every lane. */
  real(value: number | Int | Real): Real {
    const { code, laneType } = this;
    if (typeof value === 'number') return new Real(code, code.compute(laneType, 'constant', [], value));
    const scalar = value instanceof Int ? this.scalar(value) : value;
    return new Real(code, code.compute(laneType, this.lanes === 1 ? 'copy' : 'splat', [scalar]));
  }

  zero(): Complex {
    return new Complex(this.real(0), this.real(0));
  }

  truncate(scalar: Real): Int {
    return new Int(this.code, this.code.compute('int', 'toInt', [scalar]));
  }

  load(address: Int, offset = 0): Real {
    return new Real(this.code, this.code.compute(this.laneType, 'load', [address], offset));
  }

  loadScalar(address: Int, offset = 0): Real {
    return new Real(this.code, this.code.compute('scalar', 'load', [address], offset));
  }

  /** Loads a 32-bit integer. */
  loadInt(address: Int, offset = 0): Int {
    return new Int(this.code, this.code.compute('int', 'load', [address], offset));
  }

  /** Loads one double into every lane. */
  broadcast(address: Int, offset = 0): Real {
    const operation = this.lanes === 1 ? 'load' : 'loadSplat';
    return new Real(this.code, this.code.compute(this.laneType, operation, [address], offset));
  }

  loadComplex(address: Int, offset = 0): Complex {
    return new Complex(this.load(address, offset), this.load(address, offset + this.realBytes));
  }

  broadcastComplex(address: Int, offset = 0): Complex {
    return new Complex(this.broadcast(address, offset), this.broadcast(address, offset + 8));
  }

  store(address: Int, value: Real | Complex, offset = 0): void {
    if (value instanceof Real) return this.code.perform('store', [address, value], offset);
    this.store(address, value.re, offset);
    this.store(address, value.im, offset + this.realBytes);
  }

  /** Runs `body` if the condition holds in any lane. */
  if(condition: Condition, body: () => void): void {
    this.code.perform('if', [condition.any()]);
    body();
    this.code.perform('endIf');
  }

  /** Repeats `body` while the condition holds in any lane. */
  while(condition: () => Condition, body: () => void): void {
    this.code.perform('loop');
    this.code.perform('breakUnless', [condition().any()]);
    body();
    this.code.perform('endLoop');
  }

  /** from, from + step, … below `to`. */
  for(from: Int | number, to: Int | number, step: Int | number, body: (index: Int) => void): void {
    const index = this.int(from);
    this.while(
      () => index.less(to),
      () => {
        body(index);
        index.increase(step);
      },
    );
  }

  /**
   * Walks down several arrays at once for `bytes`, `step` at a time. Each has a running address of its own,
   * because V8 would otherwise compute base + index anew, multiplications and all, inside the loop.
   */
  walk(starts: readonly Int[], bytes: Int, step: number, body: (addresses: Int[]) => void): void {
    const addresses = starts.map((start) => start.copy());
    const end = starts[0].add(bytes);
    this.while(
      () => addresses[0].differs(end),
      () => {
        body(addresses);
        for (const address of addresses) address.increase(step);
      },
    );
  }

  /** from, from − 1, … down to and including `last`. */
  countDown(from: Int, last: Int | number, body: (index: Int) => void): void {
    const index = from.copy();
    const lowest = this.int(last);
    this.while(
      () => lowest.atMost(index),
      () => {
        body(index);
        index.increase(-1);
      },
    );
  }

  /** Covers 0 to `count` with tiles of `size`, then with one smaller tile for the rest. */
  tiles(count: Int, size: number, body: (start: Int, size: number) => void): void {
    const start = this.int(0);
    this.while(
      () => start.add(size).atMost(count),
      () => {
        body(start, size);
        start.increase(size);
      },
    );
    for (let rest = 1; rest < size; rest++) this.if(start.add(rest).equal(count), () => body(start, rest));
  }
}

/** A kernel that can be staged for any target. `Arguments` types its calls, which are positional. */
export interface Kernel<Arguments extends readonly number[] = readonly number[]> {
  stage(name: string, target: Target): Program;
  readonly arguments?: Arguments;
}

type Numbers<Names extends readonly string[]> = { -readonly [Index in keyof Names]: number };

/** Defines a kernel whose parameters are the integers `ints` followed by the doubles `scalars`. */
export function kernel<const Ints extends readonly string[], const Scalars extends readonly string[]>(
  ints: Ints,
  scalars: Scalars,
  body: (k: Builder, parameters: Record<Ints[number], Int> & Record<Scalars[number], Real>) => void,
): Kernel<[...Numbers<Ints>, ...Numbers<Scalars>]> {
  return {
    stage(name, target) {
      const code = new Code(target.fuses);
      const parameters = Object.fromEntries([
        ...ints.map((int) => [int, new Int(code, code.register('int'))]),
        ...scalars.map((scalar) => [scalar, new Real(code, code.register('scalar'))]),
      ]);
      body(new Builder(code, target), parameters);
      const { registers, instructions } = code;
      return { name, parameterCount: ints.length + scalars.length, registers, instructions };
    },
  };
}

/** Unrolls at staging time. */
export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
