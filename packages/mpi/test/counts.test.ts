import { expect, test } from 'vitest';
import { Datatypes } from '../dist/binding/datatypes.js';
import { decompositionOf } from '../dist/layout/decomposition.js';
import { bytesIn } from '../dist/layout/region.js';
import { stagesOf } from '../dist/layout/stage.js';
import { problemOf } from '../dist/problem.js';
import { settingsOf } from '../dist/settings.js';

/**
 * Stands in for MPI's datatype constructors. A datatype is modelled by its size and the offset at which it ends, and
 * every count is checked to fit in an `int`.
 */
function typeArithmetic() {
  const int = (count) => {
    expect(count).toBe(count | 0);
    return count;
  };
  const constructors = {
    Type_contiguous: (count) => ({ size: int(count), end: count }),
    Type_create_hvector: (count, _, stride, { size, end }) => ({
      size: int(count) * size,
      end: (count - 1) * stride + end,
    }),
    Type_create_struct: (count, _, offsets, types) => ({
      size: types.reduce((total, { size }) => total + size, 0),
      end: Number(offsets[int(count) - 1]) + types[count - 1].end,
    }),
  };
  return { abi: {}, call() {}, handles: (list) => list, create: (name, ...args) => constructors[name](...args) };
}

function firstStage(shape) {
  const problem = problemOf({ kind: 'fft', shape, precision: 'f64' });
  return stagesOf(problem, decompositionOf(problem, [2, 1]), settingsOf(problem, {}, 2))[0];
}

test('16 GiB for one rank goes in rounds within the limit, at offsets past 2³²', () => {
  const stage = firstStage([4096, 1024, 1024]);
  const messages = stage.rounds('collective').map((round) => stage.message(1, 0, round));
  const sizes = messages.map(({ sent }) => bytesIn(sent));
  expect(Math.max(...sizes)).toBeLessThanOrEqual(2 ** 30);
  expect(sizes.reduce((total, bytes) => total + bytes)).toBe(2 ** 34);
  const last = new Datatypes(typeArithmetic(), 2 ** 30).typeOf(messages.at(-1).received);
  expect(last).toEqual({ size: sizes.at(-1), end: 2 ** 35 });
});

test('a single run past 2³¹ bytes becomes a type with no count past an int', () => {
  const { sent } = firstStage([2, 20_000, 20_000]).message(0, 1, [0]);
  expect(sent).toEqual([{ offset: 3.2e9, runBytes: 3.2e9, repeats: [] }]);
  expect(new Datatypes(typeArithmetic(), 2 ** 30).typeOf(sent)).toEqual({ size: 3.2e9, end: 6.4e9 });
});
