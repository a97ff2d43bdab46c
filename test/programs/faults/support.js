import { planSync } from 'omnifft/sync';
import { arrayTypeOf, BOUNDS } from '../backends.js';

/** 'right' or 'wrong' as the attempt says, the code of an FFTError, or the text of any other error. */
export async function outcomeOf(attempt) {
  try {
    return (await attempt()) ? 'right' : 'wrong';
  } catch (error) {
    return error.name === 'FFTError' ? error.code : String(error);
  }
}

export async function outcomesOf(attempts, prefix = '') {
  const outcomes = {};
  for (const [name, attempt] of Object.entries(attempts)) outcomes[prefix + name] = await outcomeOf(attempt);
  return outcomes;
}

export function signalOf(length, ArrayType = Float32Array, seed = 1) {
  const signal = new ArrayType(length);
  for (let at = 0; at < length; at++) signal[at] = Math.sin(seed * at * at + seed);
  return signal;
}

export function isClose(actual, expected, precision = 'f32') {
  let [error, size] = [0, 0];
  for (let at = 0; at < expected.length; at++) {
    error += (actual[at] - expected[at]) ** 2;
    size += expected[at] ** 2;
  }
  return actual.length >= expected.length && Math.sqrt(error / size) <= 2 * BOUNDS[precision];
}

/** An input for a spec, and a test of an output that started as zeros. */
export function exampleOf(spec, seed = 1) {
  const reference = planSync({ ...spec, precision: 'f64' }, { backend: 'js' });
  const ArrayType = arrayTypeOf(spec.precision);
  const signal = signalOf(reference.buffers().input.length, ArrayType, seed);
  const expected = reference.runSync(Float64Array.from(signal));
  return { ArrayType, signal, length: expected.length, isRight: (output) => isClose(output, expected, spec.precision) };
}

export function detach(array) {
  structuredClone(array.buffer, { transfer: [array.buffer] });
  return array;
}

/** A copy on a buffer that can shrink and grow, whose length either follows the buffer's or is fixed. */
export function resizable(array, isFixed = false) {
  const buffer = new ArrayBuffer(array.byteLength, { maxByteLength: 2 * array.byteLength });
  const copy = isFixed ? new array.constructor(buffer, 0, array.length) : new array.constructor(buffer);
  copy.set(array);
  return copy;
}

function shrink(array) {
  array.buffer.resize(array.byteLength - 8);
  return array;
}

/** For each way to lose an array's memory: how to make a copy that can lose it, and how to take it away. */
export const LOSSES = {
  detached: [(array) => array.slice(), detach],
  shrunk: [resizable, shrink],
  'out of bounds': [(array) => resizable(array, true), shrink],
};

/** The global object of a new realm. The specifier is a variable to keep it from bundlers. */
export async function otherRealm(vm = 'node:vm') {
  if (globalThis.document) return document.body.appendChild(document.createElement('iframe')).contentWindow;
  return (await import(vm)).runInNewContext('this');
}
