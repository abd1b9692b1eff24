// The kernels of one package, which a back end compiles as one unit.
import type { Kernel } from './builder.js';
import type { Program, Target } from './program.js';

type Kernels = Readonly<Record<string, Kernel>>;

/** Each kernel as a function of its parameters, in their order. */
export type Compiled<Set> = {
  readonly [Name in keyof Set]: Set[Name] extends Kernel<infer Arguments>
    ? (...args: Arguments) => void
    : never;
};

export interface KernelSet<Wide = Kernels, Batched = Kernels> {
  readonly wide: Wide;
  readonly batched: Batched;
}

/** `single` holds the batched kernels once more, with one lane. */
export type BoundKernels<Wide = Kernels, Batched = Kernels> = Compiled<Wide> &
  Compiled<Batched> & { readonly single: Compiled<Batched> };

export type KernelBinder = <Wide, Batched>(set: KernelSet<Wide, Batched>) => BoundKernels<Wide, Batched>;

/** All that have been defined. A native back end compiles them when it is loaded, while it can still fall back. */
export const definedSets: KernelSet[] = [];

/**
 * Call it once, at the top of a module. The `wide` kernels have all lanes of the CPU. The `batched` ones work on the
 * matrices of a `Batch`, and so are compiled with one lane too, for large orders.
 */
export function kernelSet<Wide extends Kernels, Batched extends Kernels = Record<never, Kernel>>(
  wide: Wide,
  batched = {} as Batched,
): KernelSet<Wide, Batched> {
  const set = { wide, batched };
  definedSets.push(set);
  return set;
}

export function stageKernels({ wide, batched }: KernelSet, target: Target): Program[] {
  return [
    ...Object.entries({ ...wide, ...batched }).map(([name, kernel]) => kernel.stage(name, target)),
    ...Object.entries(batched).map(([name, kernel]) =>
      kernel.stage(`single_${name}`, { ...target, lanes: 1 }),
    ),
  ];
}

/** `load` compiles a set, and looks up its functions by the names of `stageKernels`. */
export function kernelBinder(load: (set: KernelSet) => (name: string) => unknown): KernelBinder {
  const bound = new Map<object, unknown>();
  function bind(set: KernelSet): object {
    const find = load(set);
    const named = (kernels: Kernels, prefix: string) =>
      Object.fromEntries(Object.keys(kernels).map((name) => [name, find(prefix + name)]));
    return { ...named({ ...set.wide, ...set.batched }, ''), single: named(set.batched, 'single_') };
  }
  return (set) => (bound.get(set) ?? bound.set(set, bind(set as KernelSet)).get(set)) as never;
}
