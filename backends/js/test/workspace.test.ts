import { createPlanSync } from '@omnifft/core';
import { js } from '@omnifft/js';
import { expect, test } from 'vitest';
import { printedKernels } from '../dist/kernels.js';
import { JsProgram } from '../dist/program.js';

const noWorkspace = { kernels: printedKernels(new Float64Array(0)), lend: () => undefined };
const withOwnMemory = {
  ...js,
  open: () => ({ ...js.open(), compile: (plan) => new JsProgram(plan, Infinity, noWorkspace) }),
};

/** A plan's run on fixed input, and what a backend with no workspace makes of that input. */
function trial(spec) {
  const [plan, apart] = [js, withOwnMemory].map((backend) => createPlanSync(backend, { precision: 'f64', ...spec }));
  const input = plan.buffers().input.view.map((_, at) => Math.sin(at * at));
  return { run: () => Buffer.from(plan.runSync(input).buffer), expected: Buffer.from(apart.runSync(input).buffer) };
}

test('plans that take turns in the workspace each run on their own tables', () => {
  const trials = [
    { kind: 'fft', shape: [1024] },
    { kind: 'ifft', shape: [1024] },
    { kind: 'rfft', shape: [30, 40], precision: 'f32' },
  ].map(trial);
  for (const at of [0, 1, 0, 0, 2, 1, 2]) expect(trials[at].run().equals(trials[at].expected), `plan ${at}`).toBe(true);
});

test.each([2 ** 16, 5 * 2 ** 14])('length %i, at the edge of the workspace, is right', (length) => {
  const { run, expected } = trial({ kind: 'fft', shape: [length] });
  expect(run().equals(expected)).toBe(true);
});
