import { createRequire } from 'node:module';
import { createPlanSync } from '@omnifft/core';
import { js } from '@omnifft/js';

const require = createRequire(import.meta.url);

export const tf = require('@tensorflow/tfjs-core');

export async function useBackend(name) {
  require(`@tensorflow/tfjs-backend-${name}`);
  if (!(await tf.setBackend(name))) throw new Error(`the ${name} backend of TensorFlow.js did not start`);
}

export function noise(length, seed = 1) {
  let state = seed;
  return Float32Array.from({ length }, () => {
    state = (state * 48271) % 2147483647;
    return state / 2 ** 30 - 1;
  });
}

/** The transform in doubles, on interleaved arrays. */
export function reference(spec) {
  const plan = createPlanSync(js, { ...spec, layout: 'interleaved', precision: 'f64' });
  return (input) => plan.runSync(Float64Array.from(input));
}

export function relativeError(actual, expected) {
  if (actual.length !== expected.length) return Infinity;
  const squared = (values) => values.reduce((total, value) => total + value * value, 0);
  return Math.sqrt(squared(Float64Array.from(expected, (value, at) => value - actual[at])) / squared(expected));
}

export function boundFor({ shape, axes = [...shape.keys()] }) {
  const points = axes.reduce((total, axis) => total * shape.at(axis), 1);
  return 2 * 2 ** -23 * Math.sqrt(Math.log2(Math.max(points, 4)));
}

/** Counts the backend's buffers as well, since the parts of a complex tensor are not tensors. */
export function held() {
  return { tensors: tf.memory().numTensors, buffers: tf.backend().numDataIds() };
}
