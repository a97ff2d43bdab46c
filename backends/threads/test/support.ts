import { createPlan, createPlanSync } from '@omnifft/core';
import { threads } from '@omnifft/threads';
import { wasm } from '@omnifft/wasm';

export function noise(type, length, seed = 1) {
  const values = new type(length);
  for (let at = 0, state = seed; at < length; at++) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    values[at] = state / 2 ** 32 - 0.5;
  }
  return values;
}

const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
export const isSame = (a, b) => bytesOf(a).equals(bytesOf(b));

const { target } = await threads.open();
/** `wasm`, with the recipes that `threads` chooses. */
const undivided = { ...wasm, open: () => ({ ...wasm.open(), target }) };

/** Noise as the input of an interleaved spec, and the output that a single thread computes from it. */
export function reference(spec, options = {}) {
  const plan = createPlanSync(undivided, spec, options);
  const { view } = plan.buffers().input;
  const signal = noise(view.constructor, view.length);
  const expected = plan.runSync(signal);
  plan.dispose();
  return { signal, expected };
}

/** A plan on `threads` whose resident input holds the reference's signal. */
export async function prepared(spec, options = { threads: 2 }) {
  const { signal, expected } = reference(spec);
  const plan = await createPlan(threads, spec, options);
  const { input, output } = plan.buffers();
  await input.write(signal);
  return { plan, input, output, signal, expected };
}

/** Resolves once a run has begun to write the output, which must have been zeros. */
export async function untilWritten(view) {
  while (view[0] === 0) await new Promise(setImmediate);
}

export const SMALL = { kind: 'fft', shape: [1024] };
export const LARGE = { kind: 'fft', shape: [512, 1024], axes: [1] };
/** Long enough for a test to act in the middle of it. */
export const LONG = { kind: 'fft', shape: [2048, 4099], axes: [1] };
