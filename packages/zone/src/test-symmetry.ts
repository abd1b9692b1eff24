// Which operations of the lattice an integrand really has, by testing X(gk) = g X(k) on the integrand itself.
import { toCartesian, transpose, type Mat3, type Vec3 } from '@hall/core';
import {
  compose,
  generateGroup,
  latticeGroup,
  operationKey,
  reciprocalRotation,
  type PointOperation,
  type TensorKind,
} from '@hall/symmetry/point-groups';
import { TensorLayout } from './tensor-layout.js';

/** Points that no operation relates, spread over the zone by an additive recurrence. */
export const PROBE_POINTS: readonly Vec3[] = [1, 2, 3, 4, 5, 6].map((n) => [
  (0.8191725 * n + 0.07) % 1,
  (0.6710436 * n + 0.19) % 1,
  (0.5497005 * n + 0.31) % 1,
]);

/** A smooth function of k that has exactly the symmetry of the integrand. */
export interface Probe {
  /** Its tensors, as for a task. A departure is measured in units of the tensor's `scale`. */
  readonly tensors: readonly (TensorKind & { readonly scale: number })[];
  readonly lattice: Mat3;
  /** Where it is tested; PROBE_POINTS by default. */
  readonly points?: readonly Vec3[];
  at(k: Vec3): Float64Array;
}

export interface Departure {
  readonly operation: PointOperation;
  /** The largest departure from it in each tensor. */
  readonly violations: readonly number[];
}

export interface FoundSymmetry {
  /** The group that holds within the tolerance, with the identity first. */
  readonly operations: readonly PointOperation[];
  /** The largest departure among the operations that generate it. */
  readonly violation: number;
  /** Operations that fail: at least one from each coset. */
  readonly rejected: readonly Departure[];
}

/** `candidates` are by default the operations of the lattice; each is tried with and without time reversal. */
export function testSymmetry(
  probe: Probe,
  tolerance: number,
  candidates = latticeGroup(probe.lattice),
): FoundSymmetry {
  const { points = PROBE_POINTS } = probe;
  const originals = points.map((k) => probe.at(k));
  const layout = new TensorLayout({ ...probe, components: originals[0].length });

  function test(operation: PointOperation): Departure {
    const act = layout.action(operation);
    const rows = transpose(reciprocalRotation(operation));
    const sizes = points.map((k, point) => {
      const difference = probe.at(toCartesian(k, rows));
      act(originals[point], difference, -1);
      return layout.largest(difference);
    });
    return {
      operation,
      violations: probe.tensors.map(
        ({ scale }, output) => Math.max(...sizes.map((size) => size[output])) / scale,
      ),
    };
  }

  // Products of accepted operations hold, and their products with a failure fail, so few need a test.
  let operations = generateGroup([])!;
  const accepted: Departure[] = [];
  const rejected: Departure[] = [];
  const includes = (group: readonly PointOperation[], wanted: PointOperation) =>
    group.some((element) => operationKey(element) === operationKey(wanted));
  for (const operation of candidates.flatMap(({ rotation }) =>
    [true, false].map((timeReversal) => ({ rotation, timeReversal })),
  )) {
    const coset = operations.map((element) => compose(operation, element));
    if (includes(operations, operation) || rejected.some((failure) => includes(coset, failure.operation)))
      continue;
    const departure = test(operation);
    const larger = generateGroup([...accepted, departure].map((one) => one.operation));
    const holds = departure.violations.every((violation) => violation <= tolerance);
    // At the edge of the tolerance, an operation that passes may generate one that did not.
    if (holds && larger && !rejected.some((failure) => includes(larger, failure.operation))) {
      accepted.push(departure);
      operations = larger;
    } else {
      rejected.push(departure);
    }
  }
  return {
    operations,
    violation: Math.max(0, ...accepted.flatMap(({ violations }) => violations)),
    rejected,
  };
}
