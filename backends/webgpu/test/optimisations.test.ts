import { createPlan, createPlanSync } from '@omnifft/core';
import { planIR } from '@omnifft/core/backend';
import { js } from '@omnifft/js';
import { OPTIMISATIONS } from '@omnifft/webgpu/internal';
import { expect, test } from 'vitest';
import { targetFor } from '../dist/limits.js';
import { describeDispatch } from '../dist/schedule/counts.js';
import { schedule } from '../dist/schedule/schedule.js';
import { errorAgainst, signalOf } from './programs/support.js';
import { simulator } from './simulator.js';

const limitsWithout = (without) => ({ threads: 256, sharedWords: 8192, subgroups: { least: 4, most: 4 }, without });
const ROWS = { kind: 'fft', shape: [64, 32], axes: [1] };
const COLUMNS = { kind: 'fft', shape: [256, 64], axes: [0] };
const LONG_ROWS = { kind: 'fft', shape: [4, 1024], axes: [1] };

function describe(spec, without) {
  const limits = limitsWithout(without);
  const { dispatches } = schedule(planIR(spec, targetFor(limits, true)), limits);
  return dispatches.map((each, at) => describeDispatch(each, at, { elementOf: () => 8, scalar: 4 })).join('\n');
}

test.each([
  ['fusion', ROWS, /dispatch 2/],
  ['radices', ROWS, /^(?!.*radix (8|16))/],
  ['packing', ROWS, / 1 lines/],
  ['coalescing', COLUMNS, / \d\d?% of each/],
  ['swizzle', LONG_ROWS, /(4|8|16|32)-way/],
  ['shuffles', ROWS, /<memory>/],
])('%s can be switched off', (name, spec, sign) => {
  expect(describe(spec, [])).not.toMatch(sign);
  expect(describe(spec, [name])).toMatch(sign);
});

test('without any one, or with that one and fusion only, results are right and nothing races', async () => {
  const spec = { kind: 'fft', shape: [2, 16, 32], axes: [1, 2] };
  const signal = signalOf(2 * 2 * 16 * 32);
  const expected = createPlanSync(js, spec).runSync(signal);
  for (const name of OPTIMISATIONS) {
    for (const without of [[name], OPTIMISATIONS.filter((other) => other !== name && other !== 'fusion')]) {
      const plan = await createPlan(simulator(limitsWithout(without)), spec);
      expect(errorAgainst(expected, await plan.run(signal)), `without ${without}`).toBeLessThan(1e-6);
    }
  }
});
