import { createPlanSync } from '@omnifft/core';
import { expect, test } from 'vitest';
import { wasm } from '../src/index.js';

/** The share of iterations that run with every lane in use, from the schedule that `explain()` prints. */
function vectorisedShare(spec) {
  const schedule = createPlanSync(wasm, spec).explain().split('schedule:')[1];
  let [full, all] = [0, 0];
  for (const [, outer, lanes, extent] of schedule.matchAll(/(?:radix \d+|map),(.*) (\d) lanes along \w+:(\d+)/g)) {
    const iterations = [...outer.matchAll(/:(\d+)/g)].reduce(
      (total, [, count]) => total * Number(count),
      Number(extent),
    );
    all += iterations;
    if (Number(extent) >= Number(lanes)) full += iterations;
  }
  return full / all;
}

test.each([
  ['odd radices', { kind: 'fft', shape: [3 * 5 * 7 * 11] }],
  ['a prime', { kind: 'fft', shape: [1009] }],
  ['real data', { kind: 'rfft', shape: [1000] }],
  ['real data of odd length', { kind: 'irfft', shape: [2025] }],
  ['a batch of short rows', { kind: 'rfft', shape: [1024, 10], axes: [1] }],
  ['an outer axis', { kind: 'fft', shape: [35, 64], axes: [0] }],
])('fills the lanes for %s', (_, spec) => {
  for (const precision of ['f32', 'f64']) expect(vectorisedShare({ ...spec, precision })).toBeGreaterThan(0.98);
});

test('passes between the first and the last move no lanes about', () => {
  const schedule = createPlanSync(wasm, { kind: 'fft', shape: [1024] })
    .explain()
    .split('schedule:')[1];
  const layouts = [...schedule.matchAll(/\((\w+), slot/g)].map(([, layout]) => layout);
  expect(layouts).toEqual(['interleaved', ...Array(layouts.length - 2).fill('blocked'), 'interleaved']);
});

test.each([2 ** 20, 2 ** 21, 10 ** 6, 3 ** 14, 2 ** 24])(
  'tables and scratch for %i points stay within 1.5 times the data',
  (length) => {
    for (const [precision, bytesEach] of Object.entries({ f32: 8, f64: 16 })) {
      const plan = createPlanSync(wasm, { kind: 'fft', shape: [length], precision });
      const [, tables, scratch] = /(\d+) of tables, (\d+) of scratch/.exec(plan.explain());
      plan.dispose();
      expect((Number(tables) + Number(scratch)) / (bytesEach * length), precision).toBeLessThanOrEqual(1.5);
    }
  },
);
