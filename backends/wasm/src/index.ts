import type { Backend, Device } from '@omnifft/core/backend';
import { scheduleForVectors, vectorTarget } from '@omnifft/core/vector';
import { describeFeatures, detectFeatures, machineFor } from './features.js';
import { WasmProgram } from './program.js';

let device: Device | undefined;

function openDevice(): Device {
  const features = detectFeatures();
  return {
    description: describeFeatures(features),
    target: (arithmetic) => vectorTarget(machineFor(features, arithmetic), arithmetic),
    compile: (plan, { memoryLimit }) =>
      new WasmProgram(plan, scheduleForVectors(plan, machineFor(features, plan.arithmetic)), memoryLimit),
  };
}

/** Generates a WebAssembly SIMD module for each plan. */
export const wasm: Backend = {
  name: 'wasm',
  capabilities: {
    precisions: ['f32', 'f64', 'modular'],
    strategies: ['stockham', 'fused', 'six-step', 'in-place', 'constant-geometry', 'matrix', 'multi-axis'],
    synchronous: true,
    // A plan has room for about five such arrays in WebAssembly's 4 GiB.
    maxArrayBytes: 2 ** 29,
  },
  // Host arrays are copied into its memory and out again.
  costs: ({ kind }) => ({ dispatch: 5e-9, flops: kind === 'f32' ? 45e9 : 22e9, transfer: 20e9 }),
  open: () => (device ??= openDevice()),
};
