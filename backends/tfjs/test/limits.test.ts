import { expect, test } from 'vitest';
import { Executor } from '../src/run/executor.js';

// A plan with such a gather would take gigabytes to lower, so this is its graph alone.
test('a gather that float32 cannot index is refused', () => {
  const input = { op: 'input', port: 0, size: 2 ** 24 + 2, operands: [], dependsOnInput: true };
  const indices = { op: 'constant', values: Int32Array.of(0), size: 1, operands: [], dependsOnInput: false };
  const gather = { op: 'gather', rows: 1, size: 1, operands: [input, indices], dependsOnInput: true };
  expect(() => new Executor({}, { inputs: [input], outputs: [gather] }, Infinity)).toThrow(
    expect.objectContaining({ code: 'TOO_LARGE', message: expect.stringContaining('limit is 16777216') }),
  );
});
