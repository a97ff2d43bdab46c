import type { FourierSpec } from '@omnifft/core';
import { definitionOf } from '../definition.js';
import { type Measurement, worstOf } from '../harness/accuracy.js';
import type { CaseContext, FourierPlanUnderTest } from '../harness/case-context.js';
import { Failure } from '../harness/failure.js';
import { positionsOf, rowMajor } from '../harness/geometry.js';
import { runGuarded } from '../harness/guarded-run.js';
import { type Group, MAIN_KINDS, type Scenario, scenario } from '../harness/scenario.js';

/** For each element, the number of the transform in the batch that it belongs to. */
function rowsOf(shape: readonly number[], axes: readonly number[]): Int32Array {
  const batchStrides = rowMajor(shape.map((length, axis) => (axes.includes(axis) ? 1 : length)));
  return positionsOf({
    shape,
    strides: batchStrides.map((stride, axis) => (axes.includes(axis) ? 0 : stride)),
    offset: 0,
  });
}

/**
 * The row that gets the NaN or Infinity. Row 1 has a neighbour on each side to leak into, in SIMD lanes as in memory.
 */
const NON_FINITE_ROW = 1;

async function checkNonFiniteRow(
  context: CaseContext,
  subject: FourierPlanUnderTest,
  bad: number,
): Promise<Measurement> {
  const { axes } = definitionOf(subject.spec);
  const inputRows = rowsOf(subject.input.shape, axes);
  // The non-finite row is zeroed in the oracle's input and in the result, so only the other rows are measured.
  const signal = context
    .sample(subject)
    .map((value, scalar) => (inputRows[scalar >> 1] === NON_FINITE_ROW ? 0 : value));
  // Both parts of the row's second element are set, since a real output need not depend on either part alone.
  const target = inputRows.indexOf(NON_FINITE_ROW, inputRows.indexOf(NON_FINITE_ROW) + 1);
  const result = await runGuarded(subject, signal.slice().fill(bad, 2 * target, 2 * target + 2));

  for (const [element, row] of rowsOf(subject.output.shape, axes).entries()) {
    const finite = Number.isFinite(result[2 * element]) && Number.isFinite(result[2 * element + 1]);
    if (finite === (row === NON_FINITE_ROW)) {
      const found = `output element ${element}, in row ${row}, is ${finite ? 'finite' : 'not finite'}`;
      throw new Failure('propagation', `with ${bad} in row ${NON_FINITE_ROW}, ${found}`);
    }
    if (row === NON_FINITE_ROW) result.fill(0, 2 * element, 2 * element + 2);
  }
  return context.measure(subject, signal, result);
}

/** A NaN or Infinity in one row of a batch must reach every output of that row, and no output of any other row. */
export function staysInItsRow(spec: FourierSpec): Scenario {
  return scenario(spec, 'NaN and Infinity in one row', async (context) => {
    const subject = await context.plan(spec);
    const measurements: Measurement[] = [];
    for (const bad of [Number.NaN, Infinity, -Infinity])
      measurements.push(await checkNonFiniteRow(context, subject, bad));
    return worstOf(measurements);
  });
}

export const nonFinite: Group = {
  name: 'non-finite',
  scenarios: () =>
    MAIN_KINDS.flatMap((kind) => [
      ...[4, 45, 64, 97, 107, 2048].flatMap((length) => [
        staysInItsRow({ kind, shape: [5, length], axes: [1] }),
        staysInItsRow({ kind, shape: [length, 5], axes: [0] }),
      ]),
      staysInItsRow({ kind, shape: [6, 3, 10], axes: [0, 2] }),
    ]),
};
