import { createPlan, createPlanSync } from '@omnifft/core';
import { js } from '@omnifft/js';
import { webgpu } from '@omnifft/webgpu';
import { requestAdapter } from '@omnifft/webgpu/internal';

export const STORAGE = 0x80;
export const COPIES = 0x4 | 0x8;
export const MATRIX_FEATURES = ['chromium-experimental-subgroup-matrix', 'subgroups', 'shader-f16'];

/** With WebGPU's default limits. */
export async function newDevice(requiredFeatures = []) {
  return (await requestAdapter()).requestDevice({ requiredFeatures });
}

/** Makes a device compile `rewrite(code)` in place of each shader, as a compiler with a fault would. */
export function rewriteShaders(device, rewrite) {
  const createShaderModule = device.createShaderModule.bind(device);
  device.createShaderModule = ({ code }) => createShaderModule({ code: rewrite(code) });
  return device;
}

export const signalOf = (length, seed = 1) => Float32Array.from({ length }, (_, at) => Math.sin(seed * at * at + seed));

export function errorAgainst(expected, actual) {
  let [error, size] = [0, 0];
  for (let at = 0; at < expected.length; at++) {
    error += (actual[at] - expected[at]) ** 2;
    size += expected[at] ** 2;
  }
  return actual.length === expected.length ? Math.sqrt(error / size) : Infinity;
}

/** Against the js backend's result in f64. */
export function errorOf(spec, input, output) {
  return errorAgainst(createPlanSync(js, { ...spec, precision: 'f64' }).runSync(Float64Array.from(input)), output);
}

/** Runs a plan on a test signal, and gives its error and the schedule that `explain()` prints. */
export async function measure(spec, options) {
  const plan = await createPlan(webgpu, spec, options);
  const signal = signalOf(plan.buffers().input.length);
  const error = errorOf(spec, signal, await plan.run(spec.precision === 'f32x2' ? Float64Array.from(signal) : signal));
  const [, schedule] = plan.explain().split('\nschedule:\n');
  plan.dispose();
  // JSON has no NaN, and null would pass for a small error.
  return { error: Number.isFinite(error) ? error : Number.MAX_VALUE, schedule };
}

/** Within the f32 bound. */
export function agrees(spec, input, output) {
  const points = (spec.axes ?? [...spec.shape.keys()]).reduce((total, axis) => total * spec.shape[axis], 1);
  return errorOf(spec, input, output) <= 2 * 2 ** -23 * Math.sqrt(Math.log2(points));
}

export async function download(device, buffer, offset, floats) {
  const target = device.createBuffer({ size: 4 * floats, usage: 0x1 | 0x8 });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, offset, target, 0, 4 * floats);
  device.queue.submit([encoder.finish()]);
  await target.mapAsync(0x1);
  return new Float32Array(target.getMappedRange().slice(0));
}

/** Records each call of some methods, as [name, result]. */
export function spyOn(object, names, calls = []) {
  for (const name of names) {
    const original = object[name].bind(object);
    object[name] = (...given) => {
      const result = original(...given);
      calls.push([name, result]);
      return result;
    };
  }
  return calls;
}

/** Submits what `record` puts in an encoder, and gives the number of dispatches. */
export function submit(device, record) {
  const encoder = device.createCommandEncoder();
  const dispatches = [];
  const beginComputePass = encoder.beginComputePass.bind(encoder);
  encoder.beginComputePass = () => {
    const pass = beginComputePass();
    spyOn(pass, ['dispatchWorkgroups'], dispatches);
    return pass;
  };
  record(encoder);
  device.queue.submit([encoder.finish()]);
  return dispatches.length;
}

/** Gives a function that sums the sizes of the buffers that the device has made since, and that are not destroyed. */
export function watchBuffers(device) {
  const live = new Set();
  const createBuffer = device.createBuffer.bind(device);
  device.createBuffer = (descriptor) => {
    const buffer = createBuffer(descriptor);
    const destroy = buffer.destroy.bind(buffer);
    live.add(buffer);
    buffer.destroy = () => {
      live.delete(buffer);
      destroy();
    };
    return buffer;
  };
  return () => [...live].reduce((total, { size }) => total + size, 0);
}

export async function codeOf(attempt) {
  try {
    await attempt();
    return 'no error';
  } catch (error) {
    return error.name === 'FFTError' ? error.code : String(error);
  }
}
